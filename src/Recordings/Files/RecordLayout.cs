using OnlineBci.Streaming;

namespace OnlineBci.Recordings.Files;

/// <summary>One signal of a file of records. A stored value d means <c>Gain · d + Offset</c> in the channel's unit.</summary>
/// <param name="Position">Where its samples start within a record, in bytes.</param>
internal sealed record RecordSignal(
    ChannelInfo Channel, SampleType Type, int SamplesPerRecord, int Position, double Gain = 1, double Offset = 0)
{
    public int Bytes => SamplesPerRecord * Type.Bytes;

    public RecordSignal Scaled(double physicalLow, double physicalHigh, double digitalLow, double digitalHigh)
    {
        var gain = digitalHigh == digitalLow ? 1 : (physicalHigh - physicalLow) / (digitalHigh - digitalLow);
        return double.IsFinite(gain + physicalLow) ? this with { Gain = gain, Offset = physicalLow - gain * digitalLow } : this;
    }
}

/// <summary>
/// Signals stored as in EDF, BDF, GDF and Neuroscan: records of one duration, each with a stretch of every signal in turn. They are read at
/// the fastest signal's rate, and voltages in microvolts.
/// </summary>
/// <param name="RecordBytes">Which may include signals that are not among these.</param>
internal sealed record RecordLayout(long Start, int RecordBytes, double RecordSeconds, IReadOnlyList<RecordSignal> Signals)
{
    private const int MaxRecordBytes = 64 << 20;
    private const int MaxValuesPerRecord = 32 << 20;
    private const int BatchBytes = 1 << 16;

    // Slower than this beside a faster signal, it is a temperature or the like, and too slow for the pass band in any case.
    private const double SlowestEegHz = 72;

    private int Fastest => Signals.Max(signal => signal.SamplesPerRecord);

    /// <summary>Lays signals out one after another, as each is made from its position.</summary>
    public static List<RecordSignal> InTurn(int count, Func<int, int, RecordSignal> signalAt)
    {
        var (signals, position) = (new List<RecordSignal>(), 0L);
        while (signals.Count < count)
        {
            signals.Add(signalAt(signals.Count, (int)position));
            if ((position += (long)signals[^1].SamplesPerRecord * signals[^1].Type.Bytes) > MaxRecordBytes)
            {
                throw new InvalidDataException($"its data records are larger than the limit of {MaxRecordBytes >> 20} MiB.");
            }
        }

        return signals;
    }

    /// <param name="claimed">By the header; −1 while a recording is still being written.</param>
    /// <param name="end">Where the records must end.</param>
    public (long Records, string? Warning) CountRecords(long end, long claimed)
    {
        var records = RecordBytes > 0 ? Math.Max(0, end - Start) / RecordBytes : 0;
        return records == 0 ? throw new InvalidDataException("it holds no complete data record. Copy or download it again.")
            : (records, records == claimed ? null : $"The header counts {claimed} data records; the {records} complete ones are read.");
    }

    /// <summary>The records that follow one another from the first. The bytes are valid until the next.</summary>
    public IEnumerable<ReadOnlyMemory<byte>> ReadRecords(SourceFile source, long records)
    {
        using var file = source.Open();
        file.Position = Start;
        var bytes = new byte[RecordBytes];
        for (var record = 0L; record < records; record++)
        {
            file.ReadExactly(bytes);
            yield return bytes;
        }
    }

    /// <param name="restarts">The records that do not follow on from the one before, with their start times.</param>
    public FileRecording ToRecording(string format, SourceFile source, long records, IReadOnlyDictionary<long, double>? restarts = null)
    {
        var (fastest, pieces) = (Fastest, restarts ?? new Dictionary<long, double>());
        var rateHz = (long)fastest * Signals.Count <= MaxValuesPerRecord
            ? Fields.Rate(fastest / RecordSeconds)
            : throw new InvalidDataException($"at its fastest rate a data record has more than the limit of {MaxValuesPerRecord} values.");
        var slower = Signals.Where(signal => signal.SamplesPerRecord < fastest).ToList();
        var (lastStart, lastTime) = pieces.DefaultIfEmpty().MaxBy(piece => piece.Key);
        return new FileRecording(
            format, new SignalInfo("", rateHz, [.. Signals.Select(Describe)]), lastTime + (records - lastStart) * RecordSeconds, Blocks)
        {
            ChannelRates = slower.Count == 0 ? null : [.. Signals.Select(signal => signal.SamplesPerRecord / RecordSeconds)],
        }.Warn(slower.Count == 0 ? null : $"These have slower rates, and each of their values is held until the next: {Names(slower)}.");

        ChannelInfo Describe(RecordSignal signal) => signal.Channel with
        {
            Unit = signal.Channel.MicrovoltsPerUnit is null ? signal.Channel.Unit : ChannelInfo.Microvolts,
            Type = signal.SamplesPerRecord < Math.Min(fastest, SlowestEegHz * RecordSeconds) ? "misc" : signal.Channel.Type,
        };

        IEnumerable<SampleBlock> Blocks()
        {
            var (perRecord, pieceStart, pieceTime) = (fastest * Signals.Count, 0L, 0.0);
            var (values, held, record) = (new float[perRecord * Math.Max(1, BatchBytes / sizeof(float) / perRecord)], 0, 0L);
            var scales = Signals.Select(signal => signal.Channel.MicrovoltsPerUnit ?? 1).ToArray();
            foreach (var bytes in ReadRecords(source, records))
            {
                (pieceStart, pieceTime) = pieces.TryGetValue(record, out var time) ? (record, time) : (pieceStart, pieceTime);
                Decode(bytes.Span, scales, values.AsSpan(held++ * perRecord, perRecord));
                if (++record == records || held * perRecord == values.Length || pieces.ContainsKey(record))
                {
                    var first = (record - held - pieceStart) * fastest;
                    var block = SampleBlock.Regular(values[..(held * perRecord)], Signals.Count, rateHz, first, pieceTime);
                    yield return block with { FollowsBreak = first == 0 };
                    held = 0;
                }
            }
        }
    }

    private static string Names(List<RecordSignal> signals) =>
        string.Join(", ", signals.Take(12).Select(signal => signal.Channel.Label))
            + (signals.Count > 12 ? $" and {signals.Count - 12} more" : "");

    private void Decode(ReadOnlySpan<byte> record, double[] scales, Span<float> values)
    {
        var (channels, length) = (scales.Length, values.Length / scales.Length);
        for (var c = 0; c < channels; c++)
        {
            var (_, type, count, position, gain, offset) = Signals[c];
            var stored = record[position..];
            for (var i = 0; i < length; i++)
            {
                values[i * channels + c] =
                    (float)((gain * type.Read(stored, count == length ? i : (int)((long)i * count / length)) + offset) * scales[c]);
            }
        }
    }
}

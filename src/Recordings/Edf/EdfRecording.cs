using System.Buffers.Binary;
using OnlineBci.Streaming;

namespace OnlineBci.Recordings.Edf;

/// <summary>An EDF, EDF+C or EDF+D file, read a record at a time. Voltages are converted to microvolts.</summary>
internal sealed class EdfRecording : IRecording
{
    private readonly string _path;
    private readonly EdfHeader _header;
    private readonly EdfSignal[] _signals;
    private readonly long _records;
    private readonly List<string> _warnings = [];
    private readonly List<Marker> _markers = [];

    // The records that do not follow on from the one before, with their start times.
    private readonly Dictionary<long, double> _pieces = new() { [0] = 0 };

    public EdfRecording(string path)
    {
        _path = path;
        using var file = RecordingFile.OpenStream(path);
        _header = EdfHeader.Read(file);
        _signals = SignalsAtTheMainRate();
        _records = CompleteRecords(file.Length);
        Signal = new SignalInfo(
            Path.GetFileName(path),
            _signals[0].SamplesPerRecord / _header.RecordSeconds,
            ChannelInfo.WithUniqueLabels([.. _signals.Select(signal =>
                signal.Channel.MicrovoltsPerUnit is null ? signal.Channel : signal.Channel with { Unit = ChannelInfo.Microvolts })]));
        Seconds = ReadAnnotations(file);
        Markers = [.. _markers.OrderBy(marker => marker.Time)];
    }

    public SignalInfo Signal { get; }

    public IReadOnlyList<Marker> Markers { get; }

    public double Seconds { get; }

    public IReadOnlyList<string> Warnings => _warnings;

    public IEnumerable<SampleBlock> ReadSamples()
    {
        using var file = RecordingFile.OpenStream(_path);
        file.Position = _header.PositionOf(0);
        var bytes = new byte[_header.RecordBytes];
        var (pieceStart, pieceTime) = (0L, 0.0);
        for (var record = 0L; record < _records; record++)
        {
            if (_pieces.TryGetValue(record, out var time))
            {
                (pieceStart, pieceTime) = (record, time);
            }

            file.ReadExactly(bytes);
            var firstIndex = (record - pieceStart) * _signals[0].SamplesPerRecord;
            var block = SampleBlock.Regular(Decode(bytes), _signals.Length, Signal.RateHz, firstIndex, pieceTime);
            yield return block with { FollowsBreak = record == pieceStart };
        }
    }

    private float[] Decode(ReadOnlySpan<byte> record)
    {
        var values = new float[_signals[0].SamplesPerRecord * _signals.Length];
        foreach (var (channel, signal) in _signals.Index())
        {
            var scale = signal.Channel.MicrovoltsPerUnit ?? 1;
            for (var i = 0; i < signal.SamplesPerRecord; i++)
            {
                var stored = BinaryPrimitives.ReadInt16LittleEndian(record[(signal.Position + i * EdfHeader.SampleBytes)..]);
                values[i * _signals.Length + channel] = (float)((signal.Gain * stored + signal.Offset) * scale);
            }
        }

        return values;
    }

    private EdfSignal[] SignalsAtTheMainRate()
    {
        var sampled = _header.Signals.Where(signal => !signal.IsAnnotations && signal.SamplesPerRecord > 0).ToList();
        if (sampled.Count == 0 || _header.RecordSeconds == 0)
        {
            throw new InvalidDataException("it holds annotations but no signal. Name the file with the EEG.");
        }

        var main = sampled.GroupBy(signal => signal.SamplesPerRecord).MaxBy(group => (group.Count(), group.Key))!.ToArray();
        if (main.Length < sampled.Count)
        {
            _warnings.Add(
                $"Left out for their other rates: {string.Join(", ", sampled.Except(main).Select(signal => signal.Channel.Label))}.");
        }

        return main;
    }

    private long CompleteRecords(long fileBytes)
    {
        var present = (fileBytes - _header.PositionOf(0)) / _header.RecordBytes;
        var records = _header.Records > 0 ? Math.Min(present, _header.Records) : present;
        if (records == 0)
        {
            throw new InvalidDataException("it holds no complete data record. Copy or download it again.");
        }

        if (records != _header.Records)
        {
            _warnings.Add($"The header counts {_header.Records} data records; the {records} complete ones are read.");
        }

        return records;
    }

    /// <summary>Collects the markers and the gaps, and returns the time at which the last record ends.</summary>
    private double ReadAnnotations(FileStream file)
    {
        var channels = _header.Signals.Where(signal => signal.IsAnnotations).ToList();
        var (origin, end) = (0.0, 0.0);
        for (var record = 0L; channels.Count > 0 && record < _records; record++)
        {
            var annotations = channels.SelectMany(channel => EdfAnnotations.Parse(Read(record, channel))).ToList();
            if (annotations is [{ Text: "", Time: var start }, ..])
            {
                origin = record == 0 ? start : origin;
                if (_header.IsDiscontinuous && start - origin - end > 0.5 / Signal.RateHz)
                {
                    end = _pieces[record] = start - origin;
                }
            }

            end += _header.RecordSeconds;
            _markers.AddRange(annotations.Where(marker => marker.Text != "").Select(marker => marker with { Time = marker.Time - origin }));
        }

        return Math.Max(end, _records * _header.RecordSeconds);

        byte[] Read(long record, EdfSignal channel)
        {
            var bytes = new byte[channel.SamplesPerRecord * EdfHeader.SampleBytes];
            RandomAccess.Read(file.SafeFileHandle, bytes, _header.PositionOf(record) + channel.Position);
            return bytes;
        }
    }
}

using System.Buffers.Binary;
using OnlineBci.Recordings.Files;
using OnlineBci.Streaming;

namespace OnlineBci.Recordings.Fif;

/// <summary>
/// Raw FIF, as MNE and Neuromag write it: a chain of big-endian tags, some of which open and close blocks. The samples are in buffers
/// within the block of raw data.
/// </summary>
internal sealed class FifFile
{
    private const int MaxTagBytes = 64 << 20;

    // Kinds of tag.
    private const int BlockStart =
        104, BlockEnd = 105, NextFileName = 118, Rate = 201, ChannelEntry = 203, Comment = 206, FirstSample = 208;
    private const int LongName = 258, Buffer = 300, Skip = 301, NameList = 3507, Onsets = 3568;

    // Kinds of block.
    private const int MeasurementInfo = 101, RawData = 102, ContinuousData = 112, ChannelDetails = 113, Reference = 118, ShieldedData = 119;
    private const int BadChannels = 359, Annotations = 3810;

    private static readonly SampleType Whole = SampleType.Int32 with { IsBigEndian = true };
    private static readonly SampleType Real = SampleType.Float32 with { IsBigEndian = true };

    private readonly SourceFile _source;
    private readonly List<(ChannelInfo Info, double Scale)> _channels = [];
    private readonly List<string> _longNames = [];
    private readonly List<string> _warnings = [];
    private double _rateHz;
    private double _firstSample;
    private double[] _onsets = [];
    private string[] _descriptions = [];
    private string[] _bad = [];

    private FifFile(SourceFile source) => _source = source;

    public static bool Recognises(ReadOnlySpan<byte> start) => start is [0, 0, 0, 100, 0, 0, 0, 31, 0, 0, 0, 20, ..];

    public static FileRecording Read(SourceFile source) => new FifFile(source).Read();

    private FileRecording Read()
    {
        Survey();
        var (count, rateHz) = (Fields.ChannelCount(_channels.Count), Fields.Rate(_rateHz));
        var channels = _channels
            .Select((channel, c) => _longNames.Count == count ? channel.Info with { Label = _longNames[c] } : channel.Info)
            .Select(channel => _bad.Contains(channel.Label) ? channel with { Type = "bad" } : channel)
            .ToList();

        // Where there are several, these two hold the sum of the others.
        var trigger = channels.Index().Where(channel => channel.Item.Type == "stim")
            .OrderBy(channel => channel.Item.Label is not ("STI101" or "STI 014")).Select(channel => (int?)channel.Index).FirstOrDefault();
        var (triggers, end) = (new TriggerWatch(), 0.0);
        foreach (var block in Blocks())
        {
            for (var i = 0; trigger is { } c && i < block.Count; i++)
            {
                triggers.Observe(block.Times.Span[i], block[i][c]);
            }

            end = block.Times.Span[^1] + 1 / rateHz;
        }

        var annotations = _onsets.Zip(_descriptions, (onset, text) => new Marker(onset - _firstSample / rateHz, text)).ToList();
        var recording = new FileRecording("FIF", new SignalInfo("", rateHz, channels), end, Blocks)
        {
            Markers = [.. triggers.Markers, .. annotations],
            Warnings = _warnings,
            Lacks = end == 0 ? ["it holds no raw data. Of FIF files, only raw ones are read."] : [],
        };

        // Where MNE has joined two recordings.
        return recording.WithBreaks(annotations.Where(marker => marker.Text == "EDGE boundary").Select(marker => marker.Time));
    }

    private void Survey()
    {
        foreach (var (block, kind, _, read) in Tags(_warnings.Add))
        {
            switch (block, kind)
            {
                case (MeasurementInfo, Rate):
                    _rateHz = Real.Read(read(4));
                    break;
                case (MeasurementInfo, ChannelEntry) when _channels.Count <= Limits.SourceChannels:
                    _channels.Add(ParseChannel(read(96)));
                    break;
                case (ChannelDetails, LongName) when _longNames.Count <= Limits.SourceChannels:
                    _longNames.Add(Fields.Text(read(0)));
                    break;
                case (RawData or ContinuousData or ShieldedData, FirstSample):
                    _firstSample = Whole.Read(read(4));
                    break;
                case (Annotations, Onsets):
                    _onsets =
                        [.. read(0).Chunk(4).Take(MarkerLists.MaxMarkers).Where(word => word.Length == 4).Select(word => Real.Read(word))];
                    break;
                case (Annotations, Comment):
                    _descriptions = Names(read(0));
                    break;
                case (BadChannels, NameList):
                    _bad = Names(read(0));
                    break;
                case (Reference, NextFileName):
                    _warnings.Add(
                        $"It is one part of a recording, and '{Path.GetFileName(Fields.Text(read(0)))}' is another. " +
                        "Name each to replay all.");
                    break;
            }
        }
    }

    private static string[] Names(byte[] list) =>
        [.. Fields.Text(list).Split(':').Select(text => text.Replace("{COLON}", ":", StringComparison.Ordinal))];

    private static (ChannelInfo, double) ParseChannel(byte[] entry)
    {
        const int Volts = 107;
        var type = Whole.Read(entry, 2) switch
        {
            1 or 301 => "MEG",
            2 => "EEG",
            3 => "stim",
            202 => "EOG",
            302 => "EMG",
            402 => "ECG",
            _ => "misc",
        };
        var unit = Whole.Read(entry, 18) == Volts && type != "stim" ? "V" : "";
        return (new ChannelInfo(Fields.Text(entry.AsSpan(80, 16)), type, unit), Real.Read(entry, 3) * Real.Read(entry, 4));
    }

    // A skip counts buffers that were not stored, of the length of the next.
    private IEnumerable<SampleBlock> Blocks()
    {
        var (next, skipped) = (0L, 0L);
        foreach (var (_, kind, code, read) in Tags(_ => { }).Where(tag => tag.Block is RawData or ContinuousData or ShieldedData))
        {
            skipped += kind == Skip && next > 0 ? (long)Math.Clamp(Whole.Read(read(4)), 0, 1e6) : 0;
            if (kind == Buffer && Decode(read(0), code) is { Length: > 0 } values)
            {
                next += skipped * (values.Length / _channels.Count);
                yield return SampleBlock.Regular(values, _channels.Count, _rateHz, next) with { FollowsBreak = skipped > 0 };
                (next, skipped) = (next + values.Length / _channels.Count, 0);
            }
        }
    }

    private float[] Decode(byte[] bytes, int code)
    {
        var type = code switch
        {
            2 or 16 => SampleType.Int16 with { IsBigEndian = true },
            3 => Whole,
            4 => Real,
            5 => SampleType.Float64 with { IsBigEndian = true },
            _ => throw new InvalidDataException($"its samples are of type {code}, and only real numbers are read."),
        };
        var values = new float[bytes.Length / type.Bytes / _channels.Count * _channels.Count];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = (float)(type.Read(bytes, i) * _channels[i % _channels.Count].Scale);
        }

        return values;
    }

    /// <summary>Each tag with its innermost block, and a way to read its content, given the least that must be there.</summary>
    private IEnumerable<(int Block, int Kind, int Type, Func<int, byte[]> Read)> Tags(Action<string> warn)
    {
        using var file = _source.Open();
        var blocks = new Stack<int>();
        for (var position = 0L; position >= 0 && position < file.Length;)
        {
            file.Position = position;
            var head = file.Length - position >= 16
                ? Array.ConvertAll([.. file.ReadBytes(16).Chunk(4)], word => BinaryPrimitives.ReadInt32BigEndian(word))
                : null;
            if (head is not [var kind, var type, >= 0 and var size, var next] || size > file.Length - file.Position)
            {
                warn("The file is cut off. Everything complete is read.");
                yield break;
            }

            byte[] Content(int least) => size >= least && size <= MaxTagBytes
                ? file.ReadBytes(size)
                : throw new InvalidDataException(
                    $"a tag of kind {kind} in it has {size} bytes, where {least} to {MaxTagBytes} are possible.");

            if (kind == BlockStart)
            {
                blocks.Push((int)Whole.Read(Content(4)));
            }
            else if (kind == BlockEnd)
            {
                blocks.TryPop(out _);
            }
            else
            {
                yield return (blocks.FirstOrDefault(), kind, type, Content);
            }

            // Only ever forwards, so that no file can make a loop.
            position = next == 0 ? position + 16 + size : next > position ? next : -1;
        }
    }
}

using System.Numerics.Tensors;
using OnlineBci.Recordings.Arrays;
using OnlineBci.Recordings.Files;
using OnlineBci.Recordings.Presets;
using OnlineBci.Recordings.Tables;
using OnlineBci.Streaming;

namespace OnlineBci.Recordings.BrainVision;

/// <summary>BrainVision's three files: a header and a list of markers in a dialect of INI, and the samples, binary or as text.</summary>
internal sealed class BrainVisionFile(SourceFile source)
{
    private readonly Dictionary<string, string> _header = ReadEntries(source);

    public static bool IsHeader(string firstLine) =>
        firstLine.Replace(" ", "", StringComparison.Ordinal).StartsWith("BrainVision", StringComparison.OrdinalIgnoreCase)
        && firstLine.Contains("Header File", StringComparison.OrdinalIgnoreCase);

    public FileRecording Read()
    {
        if (!Is("Common Infos.DataType", "TIMEDOMAIN", byDefault: true))
        {
            throw new InvalidDataException("it holds spectra and not a signal. Export the data before that step.");
        }

        var count = Fields.ChannelCount(Number("Common Infos.NumberOfChannels", 1, Limits.SourceChannels));
        var rateHz = Fields.Rate(Math.Round(1e6 / Number("Common Infos.SamplingInterval", 1e-3, 1e12), 6));
        var entries = Enumerable.Range(1, count).Select(c => Split(Value($"Channel Infos.Ch{c}") ?? "", 4)).ToList();
        var resolutions = entries.Select(entry =>
            entry[2] == "" ? 1 : (float)Fields.Number(entry[2], $"resolution of '{entry[0]}'", -1e30, 1e30)).ToArray();
        var data = new SourceFile(
            Companion("DataFile") ?? throw new InvalidDataException($"its data file '{Value("Common Infos.DataFile")}' is not beside it."));

        var (samples, read, warning) = Is("Common Infos.DataFormat", "ASCII") ? AsText(data, count) : AsBinary(data, count);
        var recording = FileRecording.Regular(
            "BrainVision",
            [.. entries.Select(entry => new ChannelInfo(entry[0], Unit: entry[3] == "" ? ChannelInfo.Microvolts : entry[3]))],
            rateHz,
            samples,
            () => read().Select(values => Scaled(values, resolutions)));
        return WithMarkers(recording.Warn(warning));
    }

    private FileRecording WithMarkers(FileRecording recording)
    {
        if (Companion("MarkerFile") is not { } path)
        {
            var name = Value("Common Infos.MarkerFile");
            return recording.Warn(string.IsNullOrEmpty(name) ? null : $"Its marker file '{name}' is not beside it.");
        }

        var markers = ReadMarkers(new SourceFile(path), recording.Signal.RateHz);
        var segments = markers.Where(marker => marker.Text.StartsWith("New Segment/", StringComparison.Ordinal));
        return recording.WithBreaks(segments.Select(marker => marker.Time)) with { Markers = markers };
    }

    private bool IsVectorised => Is("Common Infos.DataOrientation", "VECTORIZED");

    private (long Samples, Func<IEnumerable<float[]>> Read, string? Warning) AsBinary(SourceFile data, int channels)
    {
        var type = (Value("Binary Infos.BinaryFormat") ?? "INT_16").ToUpperInvariant() switch
        {
            "INT_16" => SampleType.Int16,
            "UINT_16" => new SampleType(NumberKind.Unsigned, 2),
            "INT_32" => SampleType.Int32,
            "IEEE_FLOAT_32" => SampleType.Float32,
            var other => throw new InvalidDataException($"its BinaryFormat is '{other}', which is not one of the format's."),
        };
        type = type with { IsBigEndian = type.Kind != NumberKind.Float && Is("Binary Infos.UseBigEndianOrder", "YES") };
        using var file = data.Open();
        var start = (long)Number("Binary Infos.DataOffset", 0, file.Length, fallback: 0);
        var end = file.Length - (long)Number("Binary Infos.TrailerSize", 0, file.Length - start, fallback: 0);
        var present = (int)Math.Min(int.MaxValue, (end - start) / type.Bytes / channels);
        var claimed = Number("Common Infos.DataPoints", 0, 1e18, fallback: 0);
        if (IsVectorised && (claimed > present || (claimed == 0 && (end - start) % (type.Bytes * channels) != 0)))
        {
            throw new InvalidDataException("its data file, which is stored channel by channel, is cut off, so whole channels are missing.");
        }

        var array = new SignalArray(
            new Numbers([channels, present], !IsVectorised, type, data.Open, start), [ArrayAxis.Channel, ArrayAxis.Time]);
        var warning = claimed == 0 || claimed == present ? null : $"The header counts {claimed} samples; the {present} there are read.";
        return (present, () => array.Read([0]), warning);
    }

    // With a line for each channel nothing can be read in order, so the numbers are put aside as binary first.
    private (long Samples, Func<IEnumerable<float[]>> Read, string? Warning) AsText(SourceFile data, int channels)
    {
        var skippedLines = (int)Number("ASCII Infos.SkipLines", 0, 1e6, fallback: 0);
        var skippedColumns = (int)Number("ASCII Infos.SkipColumns", 0, 1e6, fallback: 0);
        var samples = (int)Math.Min(int.MaxValue, Words().LongCount() / channels);
        var array = new SignalArray(
            new Numbers([channels, samples], !IsVectorised, SampleType.Float32, Unpack), [ArrayAxis.Channel, ArrayAxis.Time]);
        return (samples, () => array.Read([0]), null);

        IEnumerable<float> Words() => TextLines.Words(data, skippedLines).Where(word => word.Column >= skippedColumns)
            .Select(word => (float)Fields.Number(word.Text, $"value in line {word.Line} of '{data.Name}'", -1e30, 1e30));

        Stream Unpack()
        {
            var spill = Spill.For((long)sizeof(float) * channels * samples);
            foreach (var value in Words())
            {
                spill.Write(BitConverter.GetBytes(value));
            }

            return spill;
        }
    }

    private static float[] Scaled(float[] values, float[] resolutions)
    {
        for (var start = 0; start < values.Length; start += resolutions.Length)
        {
            TensorPrimitives.Multiply(values.AsSpan(start, resolutions.Length), resolutions, values.AsSpan(start));
        }

        return values;
    }

    /// <summary>Named as MNE names them, by type and description. Positions count from 1.</summary>
    private static List<Marker> ReadMarkers(SourceFile file, double rateHz) =>
    [
        .. from entry in ReadEntries(file)
           where entry.Key.StartsWith("Marker Infos.Mk", StringComparison.OrdinalIgnoreCase)
           let parts = Split(entry.Value, 3)
           select new Marker(
               (Fields.Number(parts[2], $"position of {entry.Key[13..]}", -1e15, 1e15) - 1) / rateHz, $"{parts[0]}/{parts[1]}"),
    ];

    // What follows [Comment] is free text.
    private static Dictionary<string, string> ReadEntries(SourceFile file)
    {
        var (entries, section) = (new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase), "");
        foreach (var line in TextLines.Of(file).Select(line => line.Trim()).TakeWhile(line => line != "[Comment]")
            .Take(MarkerLists.MaxMarkers))
        {
            section = line is ['[', .. var name, ']'] ? name : section;
            if (line is not [';', ..] && line.Split('=', 2) is [var key, var value])
            {
                entries[$"{section}.{key.Trim()}"] = value.Trim();
            }
        }

        return entries;
    }

    // A comma within a field is written \1.
    private static string[] Split(string entry, int fields) =>
        [.. entry.Split(',').Concat(Enumerable.Repeat("", fields)).Take(fields).Select(field =>
            field.Replace(@"\1", ",", StringComparison.Ordinal))];

    // $b stands for the header's own name.
    private string? Companion(string key) =>
        Value($"Common Infos.{key}") is { Length: > 0 } name
            ? source.FindNamedCompanion(name.Replace("$b", source.Stem, StringComparison.Ordinal))
            : null;

    private string? Value(string key) => _header.GetValueOrDefault(key);

    private bool Is(string key, string value, bool byDefault = false) =>
        Value(key)?.Equals(value, StringComparison.OrdinalIgnoreCase) ?? byDefault;

    private double Number(string key, double least, double most, double? fallback = null) =>
        Value(key) is null && fallback is { } given ? given : Fields.Number(Value(key) ?? "", key.Split('.')[1], least, most);
}

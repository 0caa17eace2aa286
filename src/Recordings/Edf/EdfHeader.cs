using System.Globalization;
using System.Text;
using OnlineBci.Streaming;

namespace OnlineBci.Recordings.Edf;

/// <summary>One signal of an EDF file. A stored value d means <c>Gain · d + Offset</c> in the channel's unit.</summary>
/// <param name="Position">Where its samples start within a data record, in bytes.</param>
internal sealed record EdfSignal(ChannelInfo Channel, double Gain, double Offset, int SamplesPerRecord, int Position)
{
    public bool IsAnnotations => Channel.Label == "EDF Annotations";
}

/// <summary>The fixed-width text that opens an EDF or EDF+ file (Kemp et al. 1992; Kemp and Olivan 2003).</summary>
/// <param name="Records">As the header claims; -1 while a recording is still being written.</param>
internal sealed record EdfHeader(long Records, double RecordSeconds, bool IsDiscontinuous, IReadOnlyList<EdfSignal> Signals)
{
    public const int SampleBytes = 2;
    private const int SectionBytes = 256;
    private const int MaxRecordBytes = 64 << 20;

    public int RecordBytes { get; } = Signals.Sum(signal => signal.SamplesPerRecord) * SampleBytes;

    public long PositionOf(long record) => SectionBytes * (Signals.Count + 1) + record * RecordBytes;

    public static bool Recognises(ReadOnlySpan<byte> start) => start.StartsWith("0       "u8);

    public static EdfHeader Read(Stream file)
    {
        var general = new byte[SectionBytes];
        file.ReadExactly(general);
        var count = (int)Number(Text(general.AsSpan(252, 4)), "number of signals", 1, Limits.SourceChannels);
        var fields = new byte[count * SectionBytes];
        file.ReadExactly(fields);

        var signals = new List<EdfSignal>();
        var position = 0;
        for (var i = 0; i < count; i++)
        {
            signals.Add(ReadSignal((start, width) => Text(fields.AsSpan(start * count + i * width, width)), position));
            position += signals[i].SamplesPerRecord * SampleBytes;
            if (position > MaxRecordBytes)
            {
                throw new InvalidDataException($"its data records are larger than the limit of {MaxRecordBytes >> 20} MiB.");
            }
        }

        return new EdfHeader(
            (long)Number(Text(general.AsSpan(236, 8)), "number of data records", -1, 1e8),
            Number(Text(general.AsSpan(244, 8)), "duration of a data record", 0, 1e8),
            general.AsSpan(192).StartsWith("EDF+D"u8),
            signals);
    }

    // Each field is stored for all signals before the next field starts; "start" is the sum of the widths before it.
    private static EdfSignal ReadSignal(Func<int, int, string> field, int position)
    {
        var channel = new ChannelInfo(field(0, 16), Unit: field(96, 8));
        var samples = (int)Number(field(216, 8), $"number of samples of '{channel.Label}'", 0, MaxRecordBytes);
        var (physicalLow, physicalHigh, digitalLow, digitalHigh) = (Bound(104), Bound(112), Bound(120), Bound(128));
        var gain = digitalHigh == digitalLow ? 1 : (physicalHigh - physicalLow) / (digitalHigh - digitalLow);
        return new EdfSignal(channel, gain, physicalLow - gain * digitalLow, samples, position);

        double Bound(int start) => Number(field(start, 8), $"range of '{channel.Label}'", -1e15, 1e15);
    }

    // The standard says ASCII, but µ is common, in either encoding.
    private static string Text(ReadOnlySpan<byte> field) =>
        (System.Text.Unicode.Utf8.IsValid(field) ? Encoding.UTF8 : Encoding.Latin1).GetString(field).Trim(' ', '\0');

    private static double Number(string text, string meaning, double least, double most) =>
        double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
        && value >= least && value <= most
            ? value
            : throw new InvalidDataException($"its header gives '{text}' as the {meaning}, where {least} to {most} is possible.");
}

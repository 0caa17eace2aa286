using System.Runtime.InteropServices;
using System.Text;
using OnlineBci.Recordings;

namespace OnlineBci.Tests.Support;

/// <summary>Writes small files of continuous EEG.</summary>
internal static class SampleFiles
{
    /// <summary>Records of one second, stored in tenths of the unit. Each record's annotations are given as raw text.</summary>
    public static byte[] Edf(
        string[] labels, int rate, int records, Func<int, int, double> value, Func<int, string> annotations, string kind =
            "EDF+C", string unit = "uV", int? claimed = null)
    {
        const int AnnotationSamples = 60;
        string[] all = [.. labels, "EDF Annotations"];
        var header = string.Concat(
            "0".PadRight(8 + 80 + 80), "01.01.2600.00.00", $"{256 * (all.Length + 1),-8}", kind.PadRight(44), $"{claimed ?? records,-8}",
            "1".PadRight(8), $"{all.Length,-4}",
            Each(16, label => label), Each(80, _ => ""), Each(8, _ => unit), Each(8, _ => "-3276.8"), Each(8, _ => "3276.7"),
            Each(8, _ => "-32768"), Each(8, _ => "32767"),
            Each(80, _ => ""), Each(8, label => $"{(label == all[^1] ? AnnotationSamples : rate)}"), Each(32, _ => ""));
        var bytes = new List<byte>(Encoding.Latin1.GetBytes(header));
        for (var record = 0; record < records; record++)
        {
            var stored = Enumerable.Range(0, labels.Length * rate)
                .Select(i => (short)Math.Round(10 * value(i / rate, record * rate + i % rate))).ToArray();
            bytes.AddRange(MemoryMarshal.AsBytes(stored.AsSpan()));
            bytes.AddRange(Encoding.UTF8.GetBytes(annotations(record)).Concat(new byte[2 * AnnotationSamples]).Take(2 * AnnotationSamples));
        }

        return [.. bytes];

        string Each(int width, Func<string, string> field) => string.Concat(all.Select(label => field(label).PadRight(width)));
    }

    public static byte[] Edf(IRecording recording)
    {
        var values = recording.ReadSamples().SelectMany(block => block.Values.ToArray()).ToArray();
        var channels = recording.Signal.Channels;
        return Edf(
            [.. channels.Select(channel => channel.Label)],
            (int)recording.Signal.RateHz,
            (int)recording.Seconds,
            (channel, sample) => values[sample * channels.Count + channel],
            record => $"+{record}\u0014\u0014\0" + string.Concat(
                recording.Markers.Where(marker => (int)marker.Time == record).Select(
                    marker => $"+{marker.Time}\u0014{marker.Text}\u0014\0")));
    }

    /// <summary>GDF 2.10, in one record of floats. Events are a sample, counted from 0, and a code.</summary>
    public static byte[] Gdf(string[] labels, int rate, int seconds, Func<int, int, double> value, (int Sample, int Code)[] events)
    {
        var (count, samples) = (labels.Length, rate * seconds);
        return
        [
            .. Text("GDF 2.10", 184), .. Bytes((short)(count + 1)), .. new byte[50], .. Bytes(1L), .. Bytes(seconds, 1, count),
            .. labels.SelectMany(label => Text(label, 16)), .. new byte[86 * count], .. Each((short)4275),
            .. Each(-1.0), .. Each(1.0), .. Each(-1.0), .. Each(1.0), .. new byte[80 * count], .. Each(samples), .. Each(16),
            .. new byte[32 * count],
            .. Bytes([.. Enumerable.Range(0, count * samples).Select(i => (float)value(i / samples, i % samples))]),
            .. Bytes(1 | (events.Length << 8)), .. Bytes((float)rate),
            .. Bytes([.. events.Select(each => each.Sample + 1)]), .. Bytes([.. events.Select(each => (short)each.Code)]),
        ];

        byte[] Each<T>(T field)
            where T : struct => Bytes([.. Enumerable.Repeat(field, count)]);
    }

    /// <summary>Neuroscan's, in whole microvolts of 16 or 32 bits, with the event 5 at its tenth sample.</summary>
    public static byte[] Cnt(string[] labels, int rate, int samples, Func<int, int, double> value, int width = 4)
    {
        var (header, start) = (Text("Version 3.0", 900), 900 + 75 * labels.Length);
        Bytes((short)labels.Length, default, default, (short)rate).CopyTo(header, 370);
        Bytes(samples).CopyTo(header, 864);
        Bytes(start + samples * labels.Length * width).CopyTo(header, 886);
        var values = Enumerable.Range(0, samples * labels.Length).Select(i => (int)value(i % labels.Length, i / labels.Length));
        return
        [
            .. header, .. labels.SelectMany(label => (byte[])[.. Text(label, 59), .. Bytes(204.8f, 0, 0, 1)]),
            .. width == 4 ? Bytes([.. values]) : Bytes([.. values.Select(each => (short)each)]),
            1, .. Bytes(8, 0, 5, start + 10 * labels.Length * width),
        ];
    }

    public static byte[] Bytes<T>(params T[] values)
        where T : struct => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    private static byte[] Text(string text, int width) => Encoding.Latin1.GetBytes(text.PadRight(width, '\0'));
}

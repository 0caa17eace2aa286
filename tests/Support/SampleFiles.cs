using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using OnlineBci.Recordings;

namespace OnlineBci.Tests.Support;

/// <summary>Writes small EDF and MAT files.</summary>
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

    public static byte[] Mat((string Name, int[] Shape, float[] Values)[] variables, bool compressed = false, bool bigEndian = false)
    {
        byte[] header = [.. Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file".PadRight(124)), .. bigEndian ? "\u0001\0MI"u8 : "\0\u0001IM"u8];
        return [.. header, .. variables.SelectMany(variable => Pack(Element(14,
        [
            .. Element(6, Words([7, 0])),
            .. Element(5, Words(variable.Shape)),
            .. Element(1, Encoding.ASCII.GetBytes(variable.Name)),
            .. Element(7, Words(variable.Values.Select(BitConverter.SingleToInt32Bits))),
        ])))];

        byte[] Words(IEnumerable<int> words) =>
            [.. MemoryMarshal.AsBytes(words.Select(word => bigEndian
                ? System.Buffers.Binary.BinaryPrimitives.ReverseEndianness(word)
                : word).ToArray().AsSpan())];

        byte[] Element(int type, byte[] data) => [.. Words([type, data.Length]), .. data, .. new byte[-data.Length & 7]];

        byte[] Pack(byte[] element)
        {
            if (!compressed)
            {
                return element;
            }

            using var packed = new MemoryStream();
            using (var deflate = new ZLibStream(packed, CompressionLevel.Fastest, leaveOpen: true))
            {
                deflate.Write(element);
            }

            return [.. Words([15, (int)packed.Length]), .. packed.ToArray()];
        }
    }
}

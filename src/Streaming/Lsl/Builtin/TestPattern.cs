using System.Globalization;

namespace OnlineBci.Streaming.Lsl.Builtin;

/// <summary>The two fixed samples that open every feed, by which both sides know that they agree on the encoding.</summary>
internal static class TestPattern
{
    private const double Stamp = 123456.789;
    private static readonly int[] Offsets = [4, 2];

    public static Chunk For(StreamInfo stream)
    {
        var chunk = Chunk.Allocate(stream, Offsets.Length);
        Array.Fill(chunk.Times, Stamp);
        for (var i = 0; i < chunk.Values.Length; i++)
        {
            var (sample, channel) = Math.DivRem(i, stream.ChannelCount);
            var value = Magnitude(stream.Format, channel, Offsets[sample]) * (channel % 2 == 0 ? 1 : -1);
            chunk.Values.SetValue(Convert.ChangeType(value, stream.Format.ValueType(), CultureInfo.InvariantCulture), i);
        }

        return chunk;
    }

    private static long Magnitude(SampleFormat format, long channel, int offset) => format switch
    {
        SampleFormat.Float32 => channel + offset,
        SampleFormat.Double64 => channel + offset + 16_777_217,
        SampleFormat.Int32 => (channel + offset + 65_537) % int.MaxValue,
        SampleFormat.Int16 => (channel + offset + 257) % short.MaxValue,
        SampleFormat.Int8 => (channel + offset + 1) % sbyte.MaxValue,
        SampleFormat.Int64 => channel + offset + 2_147_483_649,
        _ => channel + 10,
    };
}

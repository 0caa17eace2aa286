using System.Globalization;
using System.Runtime.InteropServices;

namespace OnlineBci.Streaming.Lsl;

/// <summary>
/// Samples as LSL carries them. The values are an array of the stream's own type (float, double, string, int, short, sbyte
/// or long), with the channels of one sample adjacent.
/// </summary>
public sealed record Chunk(double[] Times, Array Values)
{
    public int Count => Times.Length;

    public SampleBlock ToSamples() => new(Times, Values switch
    {
        float[] values => values,
        double[] values => Array.ConvertAll(values, value => (float)value),
        int[] values => Array.ConvertAll(values, value => (float)value),
        short[] values => Array.ConvertAll(values, value => (float)value),
        sbyte[] values => Array.ConvertAll(values, value => (float)value),
        long[] values => Array.ConvertAll(values, value => (float)value),
        _ => throw new InvalidOperationException("A stream of strings has no samples."),
    });

    /// <summary>
    /// Reads a marker stream. Strings and a single channel of codes are the markers themselves. In several numeric channels,
    /// or in MNE-LSL's <c>annotations</c>, a value other than zero stands for its channel's label.
    /// </summary>
    public IEnumerable<Marker> ToMarkers(StreamInfo stream)
    {
        var isOneHot = stream.Format != SampleFormat.String
            && (stream.ChannelCount > 1 || stream.Type.Equals("annotations", StringComparison.OrdinalIgnoreCase));
        var labels = isOneHot ? stream.ReadChannels() : [];
        for (var i = 0; i < Values.Length; i++)
        {
            var text = Convert.ToString(Values.GetValue(i), CultureInfo.InvariantCulture);
            if (!string.IsNullOrWhiteSpace(text) && (stream.Format == SampleFormat.String || text != "0"))
            {
                yield return new Marker(Times[i / stream.ChannelCount], isOneHot ? labels[i % stream.ChannelCount].Label : text);
            }
        }
    }

    public static Chunk Allocate(StreamInfo stream, int count) =>
        new(new double[count], Array.CreateInstance(stream.Format.ValueType(), count * stream.ChannelCount));

    /// <summary>Not for strings.</summary>
    public Span<byte> NumericBytes() =>
        MemoryMarshal.CreateSpan(ref MemoryMarshal.GetArrayDataReference(Values), Buffer.ByteLength(Values));

    /// <summary>The samples with these indices.</summary>
    internal Chunk Pick(IReadOnlyList<int> samples, StreamInfo stream)
    {
        var picked = Allocate(stream, samples.Count);
        foreach (var (to, from) in samples.Index())
        {
            picked.Times[to] = Times[from];
            Array.Copy(Values, from * stream.ChannelCount, picked.Values, to * stream.ChannelCount, stream.ChannelCount);
        }

        return picked;
    }

    internal void RequireShapeOf(StreamInfo stream)
    {
        if (Values.GetType().GetElementType() != stream.Format.ValueType() || Values.Length != Count * stream.ChannelCount)
        {
            throw new ArgumentException($"'{stream.Name}' takes {stream.ChannelCount} {stream.Format.WireName()} values per sample.");
        }
    }
}

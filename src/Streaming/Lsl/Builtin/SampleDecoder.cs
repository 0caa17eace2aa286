using System.Buffers.Binary;
using System.Text;

namespace OnlineBci.Streaming.Lsl.Builtin;

/// <summary>Reads samples off the wire, however the bytes were split. A sample is a tag, perhaps a stamp, then the values.</summary>
internal sealed class SampleDecoder(StreamInfo stream, bool bigEndian)
{
    private readonly int _valueBytes = stream.Format.ValueBytes();
    private double _lastTime;

    /// <summary>Decodes the complete samples at the start of the bytes; null if there is none.</summary>
    public Chunk? Decode(ReadOnlySpan<byte> bytes, out int consumed, int most = int.MaxValue)
    {
        var count = 0;
        for (consumed = 0; count < most && LengthOfSample(bytes[consumed..]) is { } length; count++)
        {
            consumed += length;
        }

        if (count == 0)
        {
            return null;
        }

        var chunk = Chunk.Allocate(stream, count);
        for (var i = 0; i < count; i++)
        {
            chunk.Times[i] = ReadStamp(ref bytes);
            ReadValues(ref bytes, chunk, i * stream.ChannelCount);
        }

        return chunk;
    }

    private int? LengthOfSample(ReadOnlySpan<byte> bytes)
    {
        if (bytes.IsEmpty)
        {
            return null;
        }

        long length = stream.ChannelCount * _valueBytes + bytes[0] switch
        {
            SampleEncoder.DeducedStamp => 1,
            SampleEncoder.TransmittedStamp => 1 + sizeof(double),
            var tag => throw new LslException($"it sent a sample with the unknown tag {tag}"),
        };
        for (var c = 0; stream.Format == SampleFormat.String && c < stream.ChannelCount; c++)
        {
            if (length >= bytes.Length || TextExtent(bytes[(int)length..]) is not var (prefix, size))
            {
                return null;
            }

            length += prefix + size;
            if (length > LslLimits.TextSampleBytes)
            {
                throw TooLong();
            }
        }

        return length <= bytes.Length ? (int)length : null;
    }

    /// <summary>A string is the width of its length, the length, and UTF-8.</summary>
    private (int Prefix, int Size)? TextExtent(ReadOnlySpan<byte> bytes)
    {
        var width = bytes[0] is 1 or 2 or 4 or 8 ? bytes[0] : throw new LslException("it sent a string with a corrupt length");
        if (bytes.Length <= width)
        {
            return null;
        }

        ulong size = 0;
        for (var i = 0; i < width; i++)
        {
            size = (size << 8) | bytes[bigEndian ? 1 + i : width - i];
        }

        return size <= LslLimits.TextSampleBytes ? (1 + width, (int)size) : throw TooLong();
    }

    private double ReadStamp(ref ReadOnlySpan<byte> bytes)
    {
        var transmitted = bytes[0] == SampleEncoder.TransmittedStamp;
        _lastTime = !transmitted ? _lastTime + (stream.RateHz > 0 ? 1 / stream.RateHz : 0)
            : bigEndian ? BinaryPrimitives.ReadDoubleBigEndian(bytes[1..])
            : BinaryPrimitives.ReadDoubleLittleEndian(bytes[1..]);
        bytes = bytes[(transmitted ? 1 + sizeof(double) : 1)..];
        return _lastTime;
    }

    private void ReadValues(ref ReadOnlySpan<byte> bytes, Chunk chunk, int first)
    {
        if (chunk.Values is string[] texts)
        {
            for (var c = 0; c < stream.ChannelCount; c++)
            {
                var (prefix, size) = TextExtent(bytes)!.Value;
                texts[first + c] = Encoding.UTF8.GetString(bytes.Slice(prefix, size));
                bytes = bytes[(prefix + size)..];
            }

            return;
        }

        var values = chunk.NumericBytes().Slice(first * _valueBytes, stream.ChannelCount * _valueBytes);
        bytes[..values.Length].CopyTo(values);
        bytes = bytes[values.Length..];
        for (var c = 0; bigEndian && c < stream.ChannelCount; c++)
        {
            values.Slice(c * _valueBytes, _valueBytes).Reverse();
        }
    }

    private static LslException TooLong() => new($"it sent a sample longer than the limit of {LslLimits.TextSampleBytes} bytes");
}

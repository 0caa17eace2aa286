using System.Buffers;
using System.Buffers.Binary;
using System.Text;

namespace OnlineBci.Streaming.Lsl.Builtin;

/// <summary>Writes samples for the wire, little-endian like every processor that .NET and libtorch share.</summary>
internal static class SampleEncoder
{
    public const byte DeducedStamp = 1;
    public const byte TransmittedStamp = 2;

    public static byte[] Encode(Chunk chunk, StreamInfo stream)
    {
        var bytes = new ArrayBufferWriter<byte>();
        Encode(chunk, stream, bytes);
        return bytes.WrittenSpan.ToArray();
    }

    public static void Encode(Chunk chunk, StreamInfo stream, ArrayBufferWriter<byte> bytes)
    {
        var sampleBytes = stream.ChannelCount * stream.Format.ValueBytes();
        for (var i = 0; i < chunk.Count; i++)
        {
            bytes.Write([TransmittedStamp]);
            BinaryPrimitives.WriteDoubleLittleEndian(bytes.GetSpan(sizeof(double)), chunk.Times[i]);
            bytes.Advance(sizeof(double));
            if (chunk.Values is string[] texts)
            {
                foreach (var text in texts.AsSpan(i * stream.ChannelCount, stream.ChannelCount))
                {
                    WriteText(bytes, text);
                }
            }
            else
            {
                bytes.Write(chunk.NumericBytes().Slice(i * sampleBytes, sampleBytes));
            }
        }
    }

    private static void WriteText(ArrayBufferWriter<byte> bytes, string text)
    {
        var length = Encoding.UTF8.GetByteCount(text);
        var width = length <= byte.MaxValue ? sizeof(byte) : sizeof(int);
        bytes.Write([(byte)width]);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.GetSpan(sizeof(int)), length);
        bytes.Advance(width);
        Encoding.UTF8.GetBytes(text, bytes);
    }
}

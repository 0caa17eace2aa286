using System.Text;

namespace OnlineBci.Streaming.Lsl.Builtin;

/// <summary>Writes samples for the wire, little-endian like every processor that .NET and libtorch share.</summary>
internal static class SampleEncoder
{
    public const byte DeducedStamp = 1;
    public const byte TransmittedStamp = 2;

    public static byte[] Encode(Chunk chunk, StreamInfo stream)
    {
        var sampleBytes = stream.ChannelCount * stream.Format.ValueBytes();
        using var buffer = new MemoryStream(chunk.Count * (1 + sizeof(double) + sampleBytes));
        using var writer = new BinaryWriter(buffer);
        for (var i = 0; i < chunk.Count; i++)
        {
            writer.Write(TransmittedStamp);
            writer.Write(chunk.Times[i]);
            if (chunk.Values is string[] texts)
            {
                foreach (var text in texts.AsSpan(i * stream.ChannelCount, stream.ChannelCount))
                {
                    WriteText(writer, Encoding.UTF8.GetBytes(text));
                }
            }
            else
            {
                writer.Write(chunk.NumericBytes().Slice(i * sampleBytes, sampleBytes));
            }
        }

        return buffer.ToArray();
    }

    private static void WriteText(BinaryWriter writer, byte[] text)
    {
        if (text.Length <= byte.MaxValue)
        {
            writer.Write([sizeof(byte), (byte)text.Length]);
        }
        else
        {
            writer.Write((byte)sizeof(int));
            writer.Write(text.Length);
        }

        writer.Write(text);
    }
}

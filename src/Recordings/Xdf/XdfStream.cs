using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using OnlineBci.Streaming;
using OnlineBci.Streaming.Lsl;

namespace OnlineBci.Recordings.Xdf;

/// <summary>One stream of an XDF file: its header, and what a first pass over the file has found.</summary>
internal sealed class XdfStream(uint id, StreamInfo info)
{
    public uint Id => id;

    public StreamInfo Info => info;

    public long SampleCount { get; set; }

    public List<(double Time, double Offset)> ClockOffsets { get; } = [];

    /// <summary>Some programs give their markers a regular rate.</summary>
    public bool IsMarkers => info.Format == SampleFormat.String || info.HasMarkerType;

    public static XElement ParseXml(ReadOnlySpan<byte> xml)
    {
        try
        {
            return StreamXml.Load(Encoding.UTF8.GetString(xml).Trim('\0', ' ', '\n', '\r', '\uFEFF'));
        }
        catch (Exception error) when (error is XmlException or LslException)
        {
            throw new InvalidDataException($"a header in it is not acceptable XML: {error.Message}", error);
        }
    }

    public static XdfStream Parse(XdfChunk header)
    {
        var xml = ParseXml(header.Content.Span);
        var format = Array.Find(Enum.GetValues<SampleFormat>(), each => each.WireName() == Text("channel_format"));
        return format != default && int.TryParse(Text("channel_count"), out var channels) && channels is >= 0 and <= Limits.SourceChannels
            && double.TryParse(Text("nominal_srate"), CultureInfo.InvariantCulture, out var rate) && rate is >= 0 and <= 1e9
            ? new XdfStream(header.StreamId, new StreamInfo(Text("name"), Text("type"), channels, rate, format, Text("source_id"))
            {
                Description = new XElement("desc", xml.Element("desc")?.Nodes()),
            })
            : throw new InvalidDataException(
                $"its stream '{Text("name")}' lacks a known channel_format, a nominal_srate, " +
                $"or a channel_count of up to {Limits.SourceChannels}.");

        string Text(string name) => xml.Element(name)?.Value.Trim() ?? "";
    }

    /// <summary>Null if the chunk is malformed.</summary>
    /// <param name="lastStamp">A sample without a stamp is one period after the one before.</param>
    public Chunk? Decode(ReadOnlySpan<byte> bytes, ref double lastStamp)
    {
        try
        {
            var count = XdfChunks.TakeCount(ref bytes);
            var sampleBytes = info.ChannelCount * info.Format.ValueBytes();
            var chunk = (long)count * (1 + Math.Max(sampleBytes, info.ChannelCount)) <= bytes.Length
                ? Chunk.Allocate(info, count)
                : throw XdfChunks.Malformed();
            for (var i = 0; i < count; i++)
            {
                chunk.Times[i] = lastStamp = Take(ref bytes, 1)[0] == 0
                    ? lastStamp + (info.RateHz > 0 ? 1 / info.RateHz : 0)
                    : BinaryPrimitives.ReadDoubleLittleEndian(Take(ref bytes, sizeof(double)));
                if (chunk.Values is not string[] texts)
                {
                    Take(ref bytes, sampleBytes).CopyTo(chunk.NumericBytes()[(i * sampleBytes)..]);
                    continue;
                }

                foreach (ref var text in texts.AsSpan(i * info.ChannelCount, info.ChannelCount))
                {
                    var length = XdfChunks.TakeCount(ref bytes);
                    text = Encoding.UTF8.GetString(Take(ref bytes, length));
                }
            }

            return chunk;
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    private static ReadOnlySpan<byte> Take(scoped ref ReadOnlySpan<byte> bytes, int length)
    {
        var taken = length <= bytes.Length ? bytes[..length] : throw XdfChunks.Malformed();
        bytes = bytes[length..];
        return taken;
    }
}

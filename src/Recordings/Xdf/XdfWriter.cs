using System.Text;
using System.Xml;
using System.Xml.Linq;
using OnlineBci.Streaming.Lsl;

namespace OnlineBci.Recordings.Xdf;

/// <summary>
/// Makes the bytes of an XDF file, as LabRecorder would: samples in their own format with their sender's stamps, and the clock offsets
/// beside them. The caller takes whole chunks, so a file that is cut between two writes is complete as far as it goes.
/// </summary>
public sealed class XdfWriter : IDisposable
{
    private readonly MemoryStream _bytes = new();
    private readonly BinaryWriter _writer;
    private readonly List<Written> _streams = [];

    public XdfWriter(DateTimeOffset started)
    {
        _writer = new BinaryWriter(_bytes);
        _writer.Write(XdfFormat.Magic);
        WriteXml(
            XdfTag.FileHeader,
            0,
            new XElement(
                "info",
                new XElement("version", "1.0"),
                new XElement("datetime", $"{started:yyyy-MM-ddTHH:mm:sszzz}"),
                new XElement("recorder", XdfFormat.Recorder)));
    }

    /// <summary>What has been made since the last <see cref="Clear"/>.</summary>
    public ReadOnlySpan<byte> Bytes => _bytes.GetBuffer().AsSpan(0, (int)_bytes.Length);

    public void Clear() => _bytes.SetLength(0);

    /// <summary>Returns the stream's id.</summary>
    public int AddStream(StreamInfo stream)
    {
        _streams.Add(new Written());
        WriteXml(XdfTag.StreamHeader, _streams.Count, StreamXml.ToElement(stream));
        return _streams.Count;
    }

    public void AddSamples(int id, Chunk chunk)
    {
        if (chunk.Count == 0)
        {
            return;
        }

        var (written, channels) = (_streams[id - 1], chunk.Values.Length / chunk.Count);
        (written.First, written.Last, written.Count) =
            (written.Count == 0 ? chunk.Times[0] : written.First, chunk.Times[^1], written.Count + chunk.Count);
        WriteChunk(XdfTag.Samples, id, () =>
        {
            WriteCount(chunk.Count);
            for (var i = 0; i < chunk.Count; i++)
            {
                _writer.Write((byte)sizeof(double));
                _writer.Write(chunk.Times[i]);
                WriteValues(chunk, i, channels);
            }
        });
    }

    /// <param name="time">When it was measured, on the sender's clock.</param>
    /// <param name="offset">What to add to the sender's stamps.</param>
    public void AddClockOffset(int id, double time, double offset) => WriteChunk(XdfTag.ClockOffset, id, () =>
    {
        _writer.Write(time);
        _writer.Write(offset);
    });

    public void AddBoundary() => WriteChunk(XdfTag.Boundary, 0, () => _writer.Write(XdfFormat.Boundary));

    public void AddFooters()
    {
        foreach (var (index, written) in _streams.Index())
        {
            WriteXml(
                XdfTag.StreamFooter,
                index + 1,
                new XElement(
                    "info",
                    new XElement("first_timestamp", written.First),
                    new XElement("last_timestamp", written.Last),
                    new XElement("sample_count", written.Count)));
        }
    }

    public void Dispose() => _writer.Dispose();

    private void WriteValues(Chunk chunk, int sample, int channels)
    {
        if (chunk.Values is not string[] texts)
        {
            var size = chunk.NumericBytes().Length / chunk.Count;
            _writer.Write(chunk.NumericBytes().Slice(sample * size, size));
            return;
        }

        foreach (var text in texts.AsSpan(sample * channels, channels))
        {
            var bytes = Encoding.UTF8.GetBytes(text);
            WriteCount(bytes.Length);
            _writer.Write(bytes);
        }
    }

    // LSL lets control characters through. XML does not, and one of them would make other readers refuse the whole file.
    private void WriteXml(XdfTag tag, int id, XElement info) => WriteChunk(tag, id, () =>
    {
        foreach (var text in info.DescendantNodes().OfType<XText>())
        {
            text.Value = Legal(text.Value);
        }

        foreach (var attribute in info.Descendants().Attributes().Where(attribute => !attribute.IsNamespaceDeclaration))
        {
            attribute.Value = Legal(attribute.Value);
        }

        info.DescendantNodes().Where(node => node is XComment or XProcessingInstruction).Remove();
        _writer.Write(Encoding.UTF8.GetBytes($"<?xml version=\"1.0\"?>{info.ToString(SaveOptions.DisableFormatting)}"));

        static string Legal(string text) =>
            string.Concat(
                text.EnumerateRunes().Select(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? rune : Rune.ReplacementChar));
    });

    private void WriteChunk(XdfTag tag, int id, Action writeContent)
    {
        _writer.Write([sizeof(int), 0, 0, 0, 0]);
        var start = (int)_bytes.Length;
        _writer.Write((ushort)tag);
        if (tag.NamesStream())
        {
            _writer.Write(id);
        }

        writeContent();
        System.Buffers.Binary.BinaryPrimitives.WriteInt32LittleEndian(
            _bytes.GetBuffer().AsSpan(start - sizeof(int)), (int)_bytes.Length - start);
    }

    private void WriteCount(int count)
    {
        if (count <= byte.MaxValue)
        {
            _writer.Write([sizeof(byte), (byte)count]);
        }
        else
        {
            _writer.Write((byte)sizeof(int));
            _writer.Write(count);
        }
    }

    private sealed class Written
    {
        public double First { get; set; }

        public double Last { get; set; }

        public long Count { get; set; }
    }
}

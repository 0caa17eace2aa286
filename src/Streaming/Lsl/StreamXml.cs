using System.Globalization;
using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace OnlineBci.Streaming.Lsl;

/// <summary>A stream's description as the <c>info</c> element that LSL peers exchange.</summary>
public static class StreamXml
{
    // liblsl passes control characters through, although XML forbids them.
    private static readonly XmlReaderSettings Reading = new()
    {
        DtdProcessing = DtdProcessing.Prohibit,
        XmlResolver = null,
        CheckCharacters = false,
        IgnoreWhitespace = true,
    };

    private static readonly XmlWriterSettings Writing = new() { OmitXmlDeclaration = true, CheckCharacters = false };

    public static XElement ToElement(StreamInfo info) => new(
        "info",
        new XElement("name", info.Name),
        new XElement("type", info.Type),
        new XElement("channel_count", info.ChannelCount),
        new XElement("channel_format", info.Format.WireName()),
        new XElement("source_id", info.SourceId),
        new XElement("nominal_srate", info.RateHz),
        new XElement("version", info.ProtocolVersion / 100.0),
        new XElement("created_at", info.CreatedAt),
        new XElement("uid", info.Uid),
        new XElement("session_id", info.SessionId),
        new XElement("hostname", info.Hostname),
        AddressElements("v4", info.V4),
        AddressElements("v6", info.V6),
        new XElement(info.Description));

    public static byte[] Write(StreamInfo info)
    {
        var text = new StringBuilder("<?xml version=\"1.0\"?>\n");
        using (var writer = XmlWriter.Create(text, Writing))
        {
            ToElement(info).Save(writer);
        }

        return Encoding.UTF8.GetBytes(text.ToString());
    }

    public static StreamInfo Parse(ReadOnlySpan<byte> xml)
    {
        if (xml.Length > LslLimits.DescriptionBytes)
        {
            throw new LslException($"its description is larger than the limit of {LslLimits.DescriptionBytes} bytes");
        }

        try
        {
            return FromElement(Load(Encoding.UTF8.GetString(xml).Trim()));
        }
        catch (XmlException error)
        {
            throw new LslException($"its description is not acceptable XML: {error.Message}", error);
        }
    }

    /// <exception cref="XmlException"></exception>
    /// <exception cref="LslException">It is nested too deeply.</exception>
    public static XElement Load(string xml)
    {
        // Measured before the tree is built, because XElement recurses and a stack overflow cannot be caught.
        using (var scout = XmlReader.Create(new StringReader(xml), Reading))
        {
            while (scout.Read())
            {
                if (scout.Depth > LslLimits.DescriptionDepth)
                {
                    throw new LslException($"its description is nested deeper than {LslLimits.DescriptionDepth} levels");
                }
            }
        }

        using var reader = XmlReader.Create(new StringReader(xml), Reading);
        return XElement.Load(reader);
    }

    private static StreamInfo FromElement(XElement info)
    {
        var format = Array.Find(Enum.GetValues<SampleFormat>(), candidate => candidate.WireName() == Text("channel_format"));
        if (format == default || Text("name") == "" || Text("uid") == "")
        {
            throw new LslException("its description lacks a name, a uid or a known channel_format");
        }

        var channels = (int)Number("channel_count", 1, Limits.SourceChannels);
        return new StreamInfo(Text("name"), Text("type"), channels, Number("nominal_srate", 0, 1e9), format, Text("source_id"))
        {
            Description = new XElement("desc", info.Element("desc")?.Nodes()),
            Uid = Text("uid"),
            Hostname = Text("hostname"),
            SessionId = Text("session_id"),
            CreatedAt = Number("created_at", double.MinValue, double.MaxValue),
            ProtocolVersion = (int)Math.Round(Number("version", 0, 1000) * 100),
            V4 = Address("v4"),
            V6 = Address("v6"),
        };

        string Text(string name) => info.Element(name)?.Value ?? "";

        double Number(string name, double least, double most) =>
            double.TryParse(Text(name), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most
                ? value
                : throw new LslException($"its {name} is not a number from {least} to {most}");

        StreamAddress Address(string version) => new(
            Text($"{version}address"), (int)Number($"{version}data_port", 0, 65_535), (int)Number($"{version}service_port", 0, 65_535));
    }

    private static XElement[] AddressElements(string version, StreamAddress address) =>
    [
        new($"{version}address", address.Host),
        new($"{version}data_port", address.DataPort),
        new($"{version}service_port", address.ServicePort),
    ];
}

using System.Runtime.InteropServices;
using System.Xml.Linq;

namespace OnlineBci.Streaming.Lsl;

/// <summary>An LSL stream's description. A rate of 0 means irregular.</summary>
public sealed record StreamInfo(string Name, string Type, int ChannelCount, double RateHz, SampleFormat Format, string SourceId)
{
    /// <summary>Starts the source id of every stream that a decoder publishes.</summary>
    public const string DecoderSource = "online-bci-output:";

    /// <summary>It is this or another decoder's, so its commands must never be taken for cues.</summary>
    public bool IsDecoderOutput => SourceId.StartsWith(DecoderSource, StringComparison.Ordinal);

    public bool HasMarkerType =>
        Type.Contains("marker", StringComparison.OrdinalIgnoreCase) || Type.Equals("annotations", StringComparison.OrdinalIgnoreCase);

    /// <summary>Free-form metadata, as a <c>desc</c> element.</summary>
    public XElement Description { get; init; } = new("desc");

    /// <summary>Differs each time the outlet is created, while the source id stays.</summary>
    public string Uid { get; init; } = "";

    public string Hostname { get; init; } = "";

    public string SessionId { get; init; } = "";

    public double CreatedAt { get; init; }

    internal int ProtocolVersion { get; init; } = 110;

    internal StreamAddress V4 { get; init; } = StreamAddress.None;

    internal StreamAddress V6 { get; init; } = StreamAddress.None;

    /// <summary>liblsl's own description of a stream that it resolved. Its XML omits the address, so only this can open an inlet.</summary>
    internal SafeHandle? Native { get; init; }

    /// <summary>One entry per channel, with a unique label, however little the description says.</summary>
    public ChannelInfo[] ReadChannels()
    {
        var described = Description.Elements("channels").Elements("channel")
            .Select(channel => new ChannelInfo(Text(channel, "label"), Text(channel, "type"), Text(channel, "unit")));
        return ChannelInfo.WithUniqueLabels([.. described.Concat(Enumerable.Repeat(new ChannelInfo(""), ChannelCount)).Take(ChannelCount)]);

        static string Text(XElement channel, string name) => channel.Element(name)?.Value ?? "";
    }

    public StreamInfo WithChannels(IEnumerable<ChannelInfo> channels) => this with
    {
        Description = new XElement(
            "desc",
            Description.Elements().Where(element => element.Name != "channels"),
            new XElement("channels", channels.Select(channel => new XElement(
                "channel", new XElement("label", channel.Label), new XElement("type", channel.Type), new XElement("unit", channel.Unit))))),
    };
}

/// <summary>Where an outlet listens in one IP version: TCP for data, UDP for queries and clock probes.</summary>
internal sealed record StreamAddress(string Host, int DataPort, int ServicePort)
{
    public static readonly StreamAddress None = new("", 0, 0);
}

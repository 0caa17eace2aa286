using System.Globalization;
using System.Net;
using System.Text;
using System.Xml.Linq;
using System.Xml.XPath;

namespace OnlineBci.Streaming.Lsl.Builtin;

/// <summary>An outlet's answers to queries and clock probes.</summary>
internal sealed class Responder(StreamInfo info, Func<double> clock)
{
    private readonly XElement _description = new XDocument(StreamXml.ToElement(info)).Root!;

    public byte[] FullInfo { get; } = StreamXml.Write(info);

    public byte[] ShortInfo { get; } = StreamXml.Write(info with { Description = new XElement("desc") });

    public (byte[] Answer, IPEndPoint Target)? Answer(ReadOnlySpan<byte> datagram, IPEndPoint sender)
    {
        var received = clock();
        var lines = datagram.Length <= LslLimits.LineBytes
            ? Encoding.UTF8.GetString(datagram).Split('\n', StringSplitOptions.TrimEntries)
            : [];
        switch (lines)
        {
            case ["LSL:shortinfo", var predicate, var address, ..]
                when address.Split(' ') is [var portText, var queryId] && ushort.TryParse(portText, out var port) && Matches(predicate):
                return ([.. Encoding.UTF8.GetBytes($"{queryId}\r\n"), .. ShortInfo], new IPEndPoint(sender.Address, port));
            case ["LSL:timedata", var probe, ..]
                when probe.Split(' ') is [var waveText, var sentText]
                    && long.TryParse(waveText, out var wave) && double.TryParse(sentText, CultureInfo.InvariantCulture, out var sent):
                return (Encoding.ASCII.GetBytes(FormattableString.Invariant($" {wave} {sent:R} {received:R} {clock():R}")), sender);
            default:
                return null;
        }
    }

    /// <summary>Evaluates an XPath 1.0 predicate on the description. One that is faulty or too costly matches nothing.</summary>
    public bool Matches(string predicate)
    {
        try
        {
            return predicate == ""
                || new MeteredNavigator(_description.CreateNavigator(), LslLimits.QuerySteps).Evaluate($"boolean({predicate})") is true;
        }
        catch (XPathException)
        {
            return false;
        }
    }
}

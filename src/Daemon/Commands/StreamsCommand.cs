using System.CommandLine;
using OnlineBci.Daemon.Hosting;
using OnlineBci.Streaming.Lsl;

namespace OnlineBci.Daemon.Commands;

internal sealed class StreamsCommand : BciCommand
{
    private const int LabelsShown = 8;

    private readonly Option<string> _seconds;

    public StreamsCommand()
        : base("streams", "List the LSL streams in reach.")
    {
        _seconds = AddFlag("--seconds", "N", "How long to look. Default: 1.");
        AddLslFlag();
        AddCommonFlags();
    }

    protected override void Execute(ParseResult arguments, CommandHost host)
    {
        var lsl = LslBackends.Open(ReadSettings(arguments).Lsl);
        var end = lsl.Now + (Number(arguments, _seconds, 0, 600) ?? 1);
        var found = new List<StreamInfo>();
        do
        {
            found.AddRange(lsl.Resolve(StreamQuery.Any));
        }
        while (lsl.Now < end && !host.Stop.IsCancellationRequested);

        var streams = found.DistinctBy(stream => stream.Uid).OrderBy(stream => stream.Name, StringComparer.Ordinal)
            .Select(stream => Describe(lsl, stream, host)).ToList();
        if (WantsJson(arguments))
        {
            Json.Print(new { Backend = lsl.Name, Streams = streams.Select(Report) });
        }
        else if (streams.Count == 0)
        {
            Console.WriteLine("No LSL stream is in reach. Start your amplifier's LSL program, or try 'online-bci play'. " +
                "For a stream on another machine, see docs/lsl.md.");
        }
        else
        {
            Tables.Print(["Name", "Type", "Rate", "Format", "Host", "Channels"], streams.Select(Row));
        }
    }

    private static StreamInfo Describe(ILslBackend lsl, StreamInfo stream, CommandHost host)
    {
        try
        {
            return host.Stop.IsCancellationRequested ? stream : lsl.Describe(stream);
        }
        catch (LslException error)
        {
            host.Log.Warning("The channels of '{Stream}' are unknown: {Reason}", stream.Name, error.Message);
            return stream;
        }
    }

    private static object Report(StreamInfo stream) => new
    {
        stream.Name,
        stream.Type,
        stream.ChannelCount,
        SamplingRate = stream.RateHz,
        Format = stream.Format.WireName(),
        stream.SourceId,
        stream.Hostname,
        stream.Uid,
        ChannelNames = stream.ReadChannels().Select(channel => channel.Label),
    };

    private static string[] Row(StreamInfo stream)
    {
        var labels = string.Join(' ', stream.ReadChannels().Take(LabelsShown).Select(channel => channel.Label));
        return
        [
            stream.Name,
            stream.Type,
            stream.RateHz > 0 ? $"{stream.RateHz:0.##} Hz" : "irregular",
            stream.Format.WireName(),
            stream.Hostname,
            stream.Description.Element("channels") is null
                ? $"{stream.ChannelCount}"
                : $"{stream.ChannelCount}: {labels}{(stream.ChannelCount > LabelsShown ? " ..." : "")}",
        ];
    }
}

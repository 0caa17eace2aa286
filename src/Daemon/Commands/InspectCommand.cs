using System.CommandLine;
using OnlineBci.Daemon.Hosting;
using OnlineBci.Daemon.Reports;
using OnlineBci.Recordings;
using OnlineBci.Streaming;

namespace OnlineBci.Daemon.Commands;

internal sealed class InspectCommand : BciCommand
{
    private const int ChannelsShown = 80;
    private const int LabelsShown = 30;
    private const int LabelLength = 60;

    private readonly Argument<string> _file = new("FILE") { Description = "A recording, in any format." };
    private readonly ReadingFlags _reading;

    public InspectCommand()
        : base("inspect", "Show what is in a recording: its channels, their sizes and its events.")
    {
        Add(_file);
        _reading = AddReadingFlags();
        AddCommonFlags();
    }

    protected override void Execute(ParseResult arguments, CommandHost host)
    {
        var recording = RecordingFile.Describe(
            arguments.GetRequiredValue(_file), _reading.PresetIn(arguments), _reading.OptionsIn(arguments));
        Inspection inspection = null!;
        host.Terminal.WithProgress("Reading", progress => inspection = Inspection.Of(recording, fraction =>
        {
            host.Stop.ThrowIfCancellationRequested();
            progress(fraction);
        }));
        if (WantsJson(arguments))
        {
            Json.Print(inspection);
        }
        else
        {
            Print(recording, inspection);
        }
    }

    private static void Print(FileRecording recording, Inspection found)
    {
        Say($"{recording.Signal.Name}: {found.Format}, {Count(found.Channels.Count, "channel")}, {Count(found.SampleCount, "sample")}" +
            $"{(found.SamplingRate is { } hz ? $" at {hz:0.###} Hz, {Duration(recording.Seconds)}" : "")}, " +
            $"{Count(found.EventCount, "event")}");
        if (found.Streams is { Count: > 0 } streams)
        {
            Tables.Print(
                ["Id", "Stream", "Type", "Channels", "Hz", "Format", "Samples"],
                streams.Select(each => (string[])
                [
                    $"{each.StreamId}", each.Name, each.Type, $"{each.ChannelCount}", $"{each.SamplingRate:0.###}", each.Format,
                    $"{each.SampleCount}",
                ]));
        }

        if (found.Channels.Count > 0)
        {
            Tables.Print(
                ["Channel", "Decoded", "Hz", "Mean", "Deviation", "Unit"],
                found.Channels.Take(ChannelsShown).Select(Row));
            SayMore(found.Channels.Count - ChannelsShown, "channels");
        }

        if (recording.Markers.GroupBy(marker => marker.Text).ToList() is { Count: > 0 } labels)
        {
            Tables.Print(
                ["Event", "Times", "First, s", "Last, s"],
                labels.Take(LabelsShown).Select(label => (string[])
                [
                    label.Key.Length > LabelLength ? $"{label.Key[..LabelLength]}..." : label.Key,
                    $"{label.Count()}",
                    $"{label.First().Time:F3}",
                    $"{label.Last().Time:F3}",
                ]));
            SayMore(labels.Count - LabelsShown, "kinds of event");
        }

        found.Warnings.ToList().ForEach(warning => Say($"Note: {warning}"));
    }

    private static string[] Row(ChannelFigures figures) =>
    [
        figures.Name,
        figures.Decoded ? "yes" : figures.Type == "" ? "no" : $"no ({figures.Type})",
        $"{figures.SamplingRate:0.###}",
        $"{figures.Mean:G5}",
        $"{figures.Std:G4}",
        figures.Unit == ChannelInfo.Microvolts ? "µV" : figures.Unit,
    ];

    private static string Duration(double seconds) =>
        seconds < 120 ? $"{seconds:0.###} s" : seconds < 7200 ? $"{seconds / 60:F1} min" : $"{seconds / 3600:F1} h";

    private static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    private static void SayMore(int more, string what) =>
        Console.Write(more > 0 ? $"  and {more} more {what}, which --json lists{Environment.NewLine}" : "");

    private static void Say(string text) => Console.WriteLine(PlainText.Escape(text));
}

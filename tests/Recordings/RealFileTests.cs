using System.Text.Json;
using System.Text.Json.Nodes;
using OnlineBci.Daemon.Reports;
using OnlineBci.Recordings;

namespace OnlineBci.Tests.Recordings;

/// <summary>
/// Files from real amplifiers and tools, against what MNE, pyxdf and others read in them. docs/formats.md gives each difference.
/// </summary>
public sealed class RealFileTests
{
    private const string Answer = ".expected.json";

    [Theory]
    [InlineData("bdf")]
    [InlineData("bids")]
    [InlineData("brainflow")]
    [InlineData("brainvision")]
    [InlineData("edf")]
    [InlineData("eeglab")]
    [InlineData("fif")]
    [InlineData("gdf")]
    [InlineData("mat")]
    [InlineData("muse-lsl")]
    [InlineData("openbci")]
    [InlineData("xdf")]
    public void Each_file_gives_its_expected_answer(string format)
    {
        var answers = Directory.GetFiles(Outside.Data($"formats/{format}"), $"*{Answer}");
        Assert.NotEmpty(answers);
        Assert.All(answers, path =>
        {
            var found = Inspection.Of(RecordingFile.Describe(path[..^Answer.Length]), _ => { });
            var expected = JsonNode.Parse(File.ReadAllText(path))!;
            if (expected["streams"] is JsonArray streams)
            {
                Assert.Equal(
                    streams.Select(stream => ((long)stream!["stream_id"]!, (string)stream["name"]!, (long)stream["sample_count"]!)),
                    found.Streams!.Select(stream => (stream.StreamId, stream.Name, stream.SampleCount)));
                CompareSignal(
                    streams.Single(stream => JsonNode.DeepEquals(stream!["stream_id"], expected["onset_zero"]!["stream_id"]))!, found);
                expected = streams.SingleOrDefault(stream => (int?)stream!["event_count"] > 0) ?? new JsonObject { ["event_count"] = 0 };
            }
            else
            {
                CompareSignal(expected, found);
            }

            CompareEvents(expected, found);
        });
    }

    private static void CompareSignal(JsonNode expected, Inspection found)
    {
        Assert.Equal((double?)expected["sampling_rate"] ?? found.SamplingRate, found.SamplingRate);
        Assert.Equal((long?)expected["sample_count"] ?? 0, found.SampleCount);

        // Where a file has no names, MNE makes them up from "EEG 000".
        var names = expected["channel_names"].Deserialize<string[]>() ?? [];
        Assert.Equal(names is [] or ["EEG 000", ..] ? found.ChannelNames.Select((_, c) => $"Ch{c + 1}") : names, found.ChannelNames);
        foreach (var channel in expected["channels"]?.AsArray() ?? [])
        {
            var ours = found.Channels[(int)channel!["index"]!];

            // Samples are kept in single precision.
            var tolerance = 1e-3 + 1e-7 * (Math.Abs((double)channel["mean"]!) + (double)channel["std"]!);
            Assert.Equal(
                [.. channel["first5"].Deserialize<double[]>()!, (double)channel["mean"]!, (double)channel["std"]!],
                ours.First5.Append(ours.Mean).Append(ours.Std).Select(value => value!.Value),
                (a, b) => Math.Abs(a - b) <= tolerance + 1e-7 * Math.Abs(a));
        }
    }

    private static void CompareEvents(JsonNode expected, Inspection found)
    {
        var theirs = (expected["events"]?.AsArray() ?? []).Select(each => (Time: (double)each![0]!, Text: (string)each[1]!)).ToList();
        var ours = found.Events.Select(each => (Time: (double)each[0], Text: (string)each[1])).ToList();
        if (expected["epoch_count"] is not null)
        {
            // MNE joins each epoch's events into one.
            Assert.Equal(
                theirs.SelectMany(each => each.Text.Split('/')).Distinct().Order(), ours.Select(each => each.Text).Distinct().Order());
        }
        else if (theirs.Exists(each => each.Text.StartsWith("+1.14", StringComparison.Ordinal)))
        {
            // MNE takes the onset of a list that lacks its separator for a text.
            Assert.Equal([(0, theirs[1].Text), (1.14, theirs[3].Text)], ours);
        }
        else
        {
            // Answers list only the first events.
            Assert.Equal((int?)expected["event_count"] ?? ours.Count, ours.Count);
            Assert.Equal(theirs, ours.Take(theirs.Count), (a, b) => a.Text == b.Text && Math.Abs(a.Time - b.Time) < 1e-4);
        }
    }
}

using System.Text.Json;
using OnlineBci.Recordings;
using OnlineBci.Streaming;

namespace OnlineBci.Tests.Recordings;

public sealed class EdfTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("MB0400FU.EDF")]
    [InlineData("chtypes_edf.edf")]
    [InlineData("duplicate_channel_labels.edf")]
    [InlineData("mne_test.edf")]
    [InlineData("subsecond_starttime.edf")]
    [InlineData("test_utf8_annotations.edf")]
    public void Files_from_real_amplifiers_read_as_MNE_reads_them(string name)
    {
        var path = Outside.Data($"formats/edf/{name}");
        var expected = JsonDocument.Parse(File.ReadAllText($"{path}.expected.json")).RootElement;
        var recording = RecordingFile.Open(path);
        var samples = recording.ReadSamples().SelectMany(block => block.Values.ToArray().Chunk(block.Channels)).ToList();

        Assert.Equal(expected.GetProperty("sampling_rate").GetDouble(), recording.Signal.RateHz);
        Assert.Equal(expected.GetProperty("sample_count").GetInt32(), samples.Count);
        Assert.All(expected.GetProperty("channels").EnumerateArray(), channel =>
        {
            var index = channel.GetProperty("index").GetInt32();
            Assert.Equal(channel.GetProperty("name").GetString(), recording.Signal.Channels[index].Label);
            Close.To(channel.GetProperty("first5").EnumerateArray().Select(x => x.GetSingle()), samples.Take(5)
                .Select(sample => sample[index]), 1e-3);
            Assert.Equal(channel.GetProperty("mean").GetDouble(), samples.Average(sample => (double)sample[index]), 1e-3);
        });

        // MNE takes the onset of a list that lacks its separator for a text such as "+0.000000". By the specification it is an onset.
        var events = expected.GetProperty("events").EnumerateArray()
            .Select(item => (Time: item[0].GetDouble(), Text: item[1].GetString()!)).ToList();
        Assert.Equal(events.Where(item => item.Text[0] != '+').Select(item => item.Text)
            .Order(), recording.Markers.Select(marker => marker.Text).Where(text => text[0] != '+').Order());
        if (events.TrueForAll(item => item.Text[0] != '+'))
        {
            Close.To(events.Select(item => item.Time), recording.Markers.Select(marker => marker.Time), 1e-4);
        }
    }

    [Fact]
    public void Channels_at_other_rates_are_left_out_by_name() =>
        Assert.Contains("0.2Hz Blk", Assert.Single(RecordingFile.Open(Outside.Data("formats/edf/test_uneven_samp.edf")).Warnings));

    [Fact]
    public void A_file_of_annotations_alone_is_refused_as_such() => Assert.Contains(
        "no signal", Assert.Throws<InputException>(() => RecordingFile.Open(Outside.Data("formats/edf/SC4001EC-Hypnogram.edf"))).Message);

    [Fact]
    public void Gaps_of_a_discontinuous_file_are_breaks_at_the_right_times()
    {
        var recording = Open(SampleFiles.Edf(["C3"], 10, 4, (_, n) =>
            n, r => $"+{(r < 2 ? r : r + 10)}.5\u0014\u0014\0+13\u00152\u0014a\u0014b\u0014\0"[..(r == 2 ? ^0 : 8)], "EDF+D"));
        Assert.Equal([(0, true), (1, false), (12, true), (13, false)], recording.ReadSamples()
            .Select(block => (block.Times.Span[0], block.FollowsBreak)));
        Assert.Equal([new Marker(12.5, "a"), new Marker(12.5, "b")], recording.Markers);
        Assert.Equal(14, recording.Seconds);
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(99_999_999)]
    public void With_a_wrong_record_count_everything_complete_is_read_with_a_warning(int claimed)
    {
        var recording = Open(SampleFiles.Edf(["C3"], 10, 4, (_, n) => n, _ => "", claimed: claimed)[..^5]);
        Assert.Equal(30, recording.ReadSamples().Sum(block => block.Count));
        Assert.Contains("3 complete", Assert.Single(recording.Warnings));
    }

    [Fact]
    public void Millivolts_become_microvolts() =>
        Assert.Equal(1500, Open(SampleFiles.Edf(["C3"], 10, 1, (_, _) => 1.5, _ => "", unit: "mV")).ReadSamples().First()[0][0], 1e-3);

    [Fact]
    public void A_mutated_file_is_read_or_refused_and_nothing_else()
    {
        var original = SampleFiles.Edf(["C3", "C4"], 10, 3, (_, n) => n, r => $"+{r}\u0014\u0014\0+{r}\u0014T1\u0014\0", "EDF+D");
        for (var seed = 0; seed < 1500; seed++)
        {
            Assert.True(
                Record.Exception(() => Playlist.Join([Open(Seeded.Mutate(original, seed))]).Count()) is null or InputException,
                $"seed {seed}");
        }
    }

    private IRecording Open(byte[] bytes) => RecordingFile.Open(_scratch.Write("no-extension", bytes));
}

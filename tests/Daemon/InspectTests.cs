using OnlineBci.Recordings.Presets;

namespace OnlineBci.Tests.Daemon;

public sealed class InspectTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public static TheoryData<string> Presets => [.. PresetCatalog.Names];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Its_JSON_follows_the_contract_in_microvolts()
    {
        var outcome = Cli.Run(
            "inspect", Reading.Sample("trials.npz"), "--axes", "trial,channel,time", "--rate", "10", "--labels", "y", "--unit", "mV",
            "--channel-names", "C3,Cz,C4", "--json");
        Assert.Equal(
            ["10", "40", "4"],
            ((string[])["sampling_rate", "sample_count", "event_count"]).Select(key => $"{outcome.Json.GetProperty(key)}"));
        Assert.Equal(["C3", "Cz", "C4"], outcome["channel_names"].Select(name => name.GetString()));
        Assert.Equal((1, "2"), (outcome["events"][1][0].GetDouble(), outcome["events"][1][1].GetString()));
        Assert.Empty(outcome["warnings"]);

        var channel = outcome["channels"][0];
        Assert.Equal([0, 1000, 2000, 3000, 4000], channel.GetProperty("first5").EnumerateArray().Select(value => value.GetDouble()));
        Close.To([19_500, 11_543.4], [channel.GetProperty("mean").GetDouble(), channel.GetProperty("std").GetDouble()], 0.1);
    }

    [Fact]
    public void It_shows_a_file_that_a_replay_refuses_and_both_name_the_flags()
    {
        var shown = Cli.Run("inspect", Reading.Sample("trials.npy"));
        Assert.StartsWith("trials.npy: NPY, 3 channels, 40 samples, 0 events", shown.Output);
        Assert.All(["--axes", "--rate", "--unit"], flag => Assert.Contains(flag, shown.Output));
        Cli.Run("run", "--replay", Reading.Sample("trials.npy")).AssertRefused("--axes", "--rate");
    }

    [Fact]
    public void A_files_text_stays_text()
    {
        var path = _scratch.Write("a.edf", SampleFiles.Edf(["[red]C3"], 10, 1, (_, n) => n, _ => "+0\u0014\u001b[2J\u0014\0"));
        var output = Cli.Run("inspect", path).Output;
        Assert.Contains("[red]C3", output);
        Assert.DoesNotContain('\u001b', output);
    }

    [Theory]
    [InlineData("--axes", "time,time", "--axes")]
    [InlineData("--unit", "furlong", "uV, mV")]
    [InlineData("--rate", "0", "--rate")]
    [InlineData("--channel-names", "C3", "3 channels")]
    public void A_wrong_flag_is_refused(string flag, string value, string cause) =>
        Cli.Run("inspect", Reading.Sample("trials.npy"), flag, value).AssertRefused(cause);

    [Fact]
    public void Datasets_lists_every_preset_and_which_can_be_fetched()
    {
        var listed = Cli.Run("datasets", "list", "--json")["datasets"];
        Assert.Equal(PresetCatalog.Names, listed.Select(each => each.GetProperty("name").GetString()));
        Assert.Equal(
            ["bci-iv-2a", "physionet-four", "physionet-left-right"],
            listed.Where(each => each.GetProperty("can_fetch").GetBoolean()).Select(each => each.GetProperty("name").GetString()));
    }

    [Theory]
    [MemberData(nameof(Presets))]
    public void Each_preset_decodes_with_its_own_windows(string name)
    {
        var preset = PresetCatalog.Load(name);
        var labels = preset.Array?.ChannelNames ?? preset.Channels;
        var (rate, noise) = ((int?)preset.Array?.RateHz ?? 250, Seeded.Noise(100_003, seed: 1, deviation: 10));
        var path = _scratch.Write("simulated.edf", SampleFiles.Edf(
            [.. labels], rate, 70, (c, n) => noise[(c * 20_011 + n) % noise.Length],
            r => $"+{r}\u0014\u0014\0" + (r == 5 ? $"+5\u0014{preset.Classes[0]}\u0014\0" : "")));

        // Its reading of trials is tested on files in its layout; this file has one cue of its own.
        var own = _scratch.Write("own.json", System.Text.Json.JsonSerializer.Serialize(
            new { files = ".", classes = preset.Classes, settings = preset.Settings }));
        var outcome = Cli.Run("run", "--replay", path, "--dataset", own, "--speed", "max", "--set", "timing.decision_seconds=1", "--json");
        Assert.Equal(preset.Classes[0], Assert.Single(outcome["trials"]).GetProperty("cue").GetString());
    }
}

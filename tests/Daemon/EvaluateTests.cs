using OnlineBci.Recordings.Simulation;

namespace OnlineBci.Tests.Daemon;

public sealed class EvaluateTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly string _preset;

    public EvaluateTests()
    {
        _preset = _scratch.Write(
            "simulated.json",
            """{ "files": "^(?<person>.+)_(?<part>\\d)\\.edf$", "learn": ["1"], "held_out": ["2"], "classes": ["left", "right"] }""");
        foreach (var (name, seed) in new[] { ("=a&b", 1), ("c", 2) })
        {
            _scratch.Write($"{name}_1.edf", SampleFiles.Edf(new SimulatedPerson(Scenario.Demo with { TrialsPerPerson = 10 }, seed)));
            _scratch.Write($"{name}_2.edf", SampleFiles.Edf(new SimulatedPerson(Scenario.Demo with { TrialsPerPerson = 6 }, seed)));
        }
    }

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void It_reports_the_contracts_figures_and_writes_a_page_that_stands_alone()
    {
        var outcome = Cli.Run(
            "evaluate", "--dataset", _preset, "--data", _scratch.Folder, "--people", "detect", "--seeds", "2", "--calibration",
            "--corruption",
            "--report", _scratch.PathOf("report"), "--json");
        var json = outcome.Json;

        string[] fractions = ["window_accuracy", "trial_accuracy", "auc", "kappa"];
        Assert.All(fractions, key => Assert.InRange(json.GetProperty("retention").GetProperty(key).GetDouble(), 0.2, 1));
        Assert.Equal(outcome["matrix"][1][0].GetDouble() - outcome["matrix"][0][0].GetDouble(), json.GetProperty("bwt").GetDouble(), 1e-9);
        Assert.Equal(["0", "8"], json.GetProperty("calibration").EnumerateObject().Select(point => point.Name));
        Assert.Equal((1, 1, 0), json.GetProperty("shifts") is var shifts ? (Count("expected"), Count("found"), Count("false")) : default);
        Assert.Equal(3, json.GetProperty("corruption").EnumerateObject().Count());
        Assert.True(json.GetProperty("spread").TryGetProperty("adaptation", out _));

        var page = File.ReadAllText(_scratch.PathOf("report/report.html"));
        Assert.Equal(4, page.AsSpan().Count("<svg"));
        Assert.Contains("=A&amp;B", page);
        Assert.DoesNotMatch("<script|src=|href=", page);
        Assert.StartsWith("1,'=A&B,'=A&B,", File.ReadAllLines(_scratch.PathOf("report/matrix.csv"))[1]);
        Assert.Equal(1 + 2 * 20, File.ReadAllLines(_scratch.PathOf("report/trials.csv")).Length);

        int Count(string key) => shifts.GetProperty(key).GetInt32();
    }

    [Theory]
    [InlineData("--people", "guess", "known, detect")]
    [InlineData("--seeds", "0", "from 1 to 100")]
    [InlineData("--validation", "--json", "two or more")]
    [InlineData("--set", "classes=left_hand,rigth_hand", "never cue rigth_hand")]
    [InlineData("--channels", "C9", "no channel C9")]
    public void Wrong_input_is_refused_before_any_work(string flag, string value, string message) =>
        Cli.Run("evaluate", "--dataset", _preset, "--data", _scratch.Folder, flag, value).AssertRefused(message);

    [Fact]
    public void A_folder_of_something_else_is_refused() =>
        Cli.Run("evaluate", "--dataset", "bci-iv-2b-epochs", "--data", _scratch.Folder).AssertRefused("named as the preset expects");

    [Fact]
    public void The_default_decodes_PhysioNets_validation_split_and_finds_every_change_of_person()
    {
        var json = Cli.Run("evaluate", "--dataset", "physionet-left-right", "--data", Outside.Data("eegmmidb"), "--validation", "--people",
            "detect", "--json").Json;
        Assert.InRange(json.GetProperty("retention").GetProperty("window_accuracy").GetDouble(), 0.58, 1);
        Assert.Equal(
            (11, 0),
            (json.GetProperty("shifts").GetProperty("found").GetInt32(), json.GetProperty("shifts").GetProperty("false").GetInt32()));
    }
}

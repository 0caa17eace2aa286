using OnlineBci.Recordings.Simulation;

namespace OnlineBci.Tests.Daemon;

/// <summary>The real program on a simulated recording.</summary>
public sealed class CommandLineTests : IDisposable
{
    private static readonly byte[] Recording = SampleFiles.Edf(new SimulatedPerson(Scenario.Demo with { TrialsPerPerson = 5 }, 1));

    private readonly Scratch _scratch = new();
    private readonly string _file;

    public CommandLineTests() => _file = _scratch.Write("simulated.edf", Recording);

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("run --replay missing.edf", "'missing.edf' does not exist")]
    [InlineData("play FILE missing.edf", "'missing.edf' does not exist")]
    [InlineData("run --replay FILE --channels C3,C9", "no channel C9. Its channels are Fz, FC3")]
    [InlineData("run --replay FILE --dataset physionet-left-right", "no channel FC5")]
    [InlineData("run --replay FILE --dataset nope", "bci-iv-2b-epochs")]
    [InlineData("run --replay FILE --speed fast", "--speed is 'fast'")]
    [InlineData("run --replay FILE --predictions FILE", "not overwritten")]
    [InlineData("run --replay FILE --predictions /missing/p.csv", "cannot be written")]
    [InlineData("run --speed 2", "--replay")]
    [InlineData("run --learner magic", "must be one of ambm, ambm-paper")]
    [InlineData("run --set signal.low_hz=50", "must be below signal.high_hz")]
    [InlineData("run --config missing.json", "settings file 'missing.json' does not exist")]
    [InlineData("run --wait 1 --lsl builtin", "No EEG stream is in reach")]
    [InlineData("run --wait 1 --lsl builtin --eeg Amp", "No stream named 'Amp'")]
    [InlineData("run --frobnicate", "--frobnicate")]
    [InlineData("dance", "no command 'dance'")]
    public void Wrong_input_gives_one_clear_message_and_harms_nothing(string command, string message)
    {
        Cli.Run([.. command.Split(' ').Select(word => word == "FILE" ? _file : word)]).AssertRefused(message);
        Assert.Equal(Recording, File.ReadAllBytes(_file));
    }

    [Theory]
    [InlineData("ONLINE_BCI_LIBLSL", "does not exist")]
    [InlineData("LSLAPICFG", "LSL configuration")]
    public void A_variable_that_names_nothing_is_refused(string variable, string message)
    {
        using var lab = new Lab();
        using var cli = new Cli(lab, ["streams"], (variable, _scratch.PathOf("missing")));
        cli.Wait().AssertRefused(message);
    }

    [Theory]
    [InlineData("ambm")]
    [InlineData("ambm-paper")]
    public void A_replay_at_full_speed_writes_the_same_predictions_every_time(string learner)
    {
        string[] Predictions()
        {
            var path = _scratch.PathOf("predictions.csv");
            var outcome = Cli.Run(
                "run", "--replay", _file, "--speed", "max", "--learner", learner, "--person", "=1,\"2\"", "--predictions", path, "--json");
            Assert.Equal(5, outcome["trials"].Length);
            Assert.Equal(outcome.Json.GetProperty("decisions").GetInt32() + 1, File.ReadAllLines(path).Length);
            return File.ReadAllLines(path);
        }

        var lines = Predictions();
        Assert.Equal("time,person,left_hand,right_hand,command", lines[0]);
        Assert.Matches("""^1\.59\d+,"'=1,""2"{3},0\.500000,0\.500000,stop$""", lines[1]);
        Assert.DoesNotContain("0.500000", lines[^1]);
        Assert.Equal(lines, Predictions());
    }

    [Fact]
    public void The_demo_learns_catches_a_change_of_person_and_says_that_it_is_simulated()
    {
        var outcome = Cli.Run("demo", "--seconds", "26", "--json");
        var accuracies = outcome["trials"].Select(trial => trial.GetProperty("window_accuracy").GetDouble()).ToArray();

        Assert.True(outcome.Json.GetProperty("simulated").GetBoolean());
        Assert.Single(outcome["shifts"]);
        Assert.InRange(accuracies[20..40].Average(), Math.Max(0.8, accuracies[..5].Average()), 1);
        Assert.Contains("Change of person caught", outcome.Log);
    }
}

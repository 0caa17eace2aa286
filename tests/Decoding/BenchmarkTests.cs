using OnlineBci.Decoding;
using OnlineBci.Decoding.Evaluation;
using OnlineBci.Recordings;
using OnlineBci.Recordings.Simulation;
using OnlineBci.Streaming;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Tests.Decoding;

public class BenchmarkTests
{
    [Theory]
    [InlineData(PeopleMode.Known)]
    [InlineData(PeopleMode.Detect)]
    public void Changing_held_out_data_and_labels_changes_nothing_that_is_learned(PeopleMode people)
    {
        // The first person's held-out data is scored after every person, so anything it taught would show in all that follows.
        Subject[] subjects = [Simulated(1), Simulated(2), Simulated(3)];
        var tampered = subjects[0] with { HeldOut = [new Relabelled(new SimulatedPerson(Scenario.Demo with { TrialsPerPerson = 9 }, 99))] };

        var (honest, other) = (Run(subjects, people), Run([tampered, .. subjects[1..]], people));

        Assert.NotEqual(honest.Matrix[2][0].Auc, other.Matrix[2][0].Auc);
        Assert.Equal(Predictions(honest), Predictions(other));
        Assert.Equivalent(honest.Matrix.Select(row => row[1..]), other.Matrix.Select(row => row[1..]), strict: true);

        static IEnumerable<float> Predictions(SeedResult result) =>
            result.Trials.SelectMany(trials => trials).SelectMany(trial => trial.Probabilities);
    }

    [Fact]
    public void The_benchmark_learns_exactly_as_a_replay_does()
    {
        Subject[] subjects = [Simulated(1), Simulated(2)];
        var replay = Transcript.Of(Playlist.Join(subjects.SelectMany(subject => subject.Learn)));
        var result = Run(subjects, PeopleMode.Detect);
        Assert.Equal(replay.Events<TrialEvent>().Select(trial => trial.Probabilities), result.Trials.SelectMany(trials => trials)
            .Select(trial => trial.Probabilities));
        Assert.Equal(
            (1, 0, 1, 1),
            (result.Detection!.Delays.Count, result.Detection.False, result.Detection.Recognised, result.Detection.CalledNew));
    }

    [Fact]
    public void Scores_equal_values_worked_by_hand()
    {
        // Probabilities of class 1. Windows: 3 of 4 right for class 0 and 1 of 2 for class 1; 6.5 of the 8 pairs are in order.
        static Answer Trial(int cued, params float[] windows) =>
            new(cued, [.. windows.Select(p => new[] { MathF.Log(1 - p), MathF.Log(p) })]);
        var score = Score.Of([Trial(0, 0.1f, 0.2f), Trial(0, 0.4f, 0.8f), Trial(1, 0.4f, 0.9f)], 2);
        Close.To(
            [4 / 6.0, 2 / 3.0, 6.5 / 8, 0.25, 0.75, 0.5],
            [score.WindowAccuracy, score.TrialAccuracy, score.Auc, score.Kappa, .. score.F1],
            1e-9);
    }

    [Fact]
    public void Adaptation_retention_and_backward_transfer_are_read_off_the_matrix()
    {
        static Score[] Row(params double[] accuracies) => [.. accuracies.Select(accuracy => new Score(accuracy, 0, 0, 0, [], []))];
        var result = new SeedResult(1, [Row(0.8), Row(0.1, 0.6), Row(0.7, 0.3, 1)], []);
        Close.To([0.8, 2 / 3.0, -0.2], [result.Adaptation.WindowAccuracy, result.Retention.WindowAccuracy, result.Bwt], 1e-9);
    }

    [Fact]
    public void Ascending_order_puts_the_hardest_person_first()
    {
        using var benchmark = new Benchmark(new DecoderSettings(), PeopleMode.Known, _ => { });
        Subject[] subjects = [Simulated(1, trials: 30, depth: 0.7), Simulated(2, trials: 30, depth: 0)];
        Assert.Equal(["2", "1"], benchmark.Order(subjects, Ordering.Ascending).Select(subject => subject.Name));
        Assert.Equal(["1", "2"], benchmark.Order(subjects, Ordering.Descending).Select(subject => subject.Name));
    }

    [Fact]
    public void Corruptions_are_sized_by_each_channel_and_leave_the_original_alone()
    {
        var window = new Segment(1, Seeded.Noise(20_000, 1, 50));
        double Added(string name) =>
            Math.Sqrt(Corruptions.All[name](window, new Random(1)).Values.Zip(window.Values, (a, b) => Math.Pow(a - b, 2)).Average());
        Assert.Equal(0.2 * 50, Added("gaussian_noise"), 0.3);
        Assert.Equal(0.2 * 50 * Math.Sqrt(0.1), Added("shot_noise"), 0.2);
        Assert.Equal(Seeded.Noise(20_000, 1, 50), window.Values);
        Close.To([0.0469f, 1, 1.9531f], Corruptions.All["zoom_blur"](new Segment(1, [0, 1, 2]), new Random(1)).Values, 1e-3);
    }

    private static SeedResult Run(Subject[] subjects, PeopleMode people)
    {
        using var benchmark = new Benchmark(new DecoderSettings(), people, _ => { });
        return benchmark.Run(subjects, seed: 1);
    }

    private static Subject Simulated(int seed, int trials = 12, double depth = 0.4) => new(
        $"{seed}",
        [new SimulatedPerson(Scenario.Demo with { TrialsPerPerson = trials, Desynchronisation = depth }, seed)],
        [new SimulatedPerson(Scenario.Demo with { TrialsPerPerson = 6, Desynchronisation = depth }, seed)]);

    private sealed class Relabelled(IRecording recording) : IRecording
    {
        public SignalInfo Signal => recording.Signal;

        public IReadOnlyList<Marker> Markers =>
            [.. recording.Markers.Select(cue => cue with { Text = cue.Text == "left_hand" ? "right_hand" : "left_hand" })];

        public double Seconds => recording.Seconds;

        public IReadOnlyList<string> Warnings => [];

        public IEnumerable<SampleBlock> ReadSamples() => recording.ReadSamples();
    }
}

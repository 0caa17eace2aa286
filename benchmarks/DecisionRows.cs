using System.Diagnostics;
using OnlineBci.Benchmarks.Peers;
using OnlineBci.Streaming;

namespace OnlineBci.Benchmarks;

internal static class DecisionRows
{
    /// <summary>
    /// Ours includes its rebuilds, and folding in a new alignment once a second. The peer is handed its window and its weights folded.
    /// </summary>
    public static IEnumerable<Row> Network()
    {
        var trained = new Trained();
        using var decider = trained.Setup.CreateDecider();
        using var onnx = new OnnxNetwork(trained.Network, trained.Person, trained.History.Newest(trained.Setup.Framing.Window));
        var ours = decider.Decide(trained.History, trained.Network, trained.Person).ToArray();
        if (ours.Zip(onnx.Decide(), (a, b) => Math.Abs(a - b)).Max() > 1e-4)
        {
            throw new InvalidOperationException("The two networks do not give the same probabilities.");
        }

        var decisions = 0;
        var times = Timing.Compare(3200, 60, Decide, () => onnx.Decide());
        return [new Row("Network, one decision", times[0], "ONNX Runtime", times[1], 1 / 10.0)];

        void Decide()
        {
            trained.Advance(trained.Setup.Framing.DecisionStep);
            decider.Decide(trained.History, trained.Network, trained.Lessons[^(1 + decisions++ / 25 % 2)].Person);
        }
    }

    public static IEnumerable<Row> Whole()
    {
        using var timed = new TimedEngine();
        timed.Play(new WideCap(trials: 120));
        var ours = timed.Microseconds.Skip(timed.Microseconds.Count / 2).Average();

        var start = new ProcessStartInfo("/usr/bin/python3", [Path.Combine(AppContext.BaseDirectory, "Peers", "tangent_pipeline.py")])
        {
            RedirectStandardOutput = true,
            Environment = { ["OMP_NUM_THREADS"] = "1", ["OPENBLAS_NUM_THREADS"] = "1" },
        };
        using var python = Process.Start(start)!;
        return double.TryParse(python.StandardOutput.ReadToEnd(), out var theirs)
            ? [new Row("Whole decision, with the expert", ours, "Tangent pipeline in NumPy", theirs, 1 / 4.0)]
            : throw new InputException("The Python peer failed. Install python3-scipy and python3-sklearn.");
    }
}

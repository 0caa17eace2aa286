using System.Text.Json;
using OnlineBci.Daemon.Hosting;

namespace OnlineBci.Benchmarks;

/// <summary>The real program on two minutes of live, cued signal from ever larger amplifiers, which are sending before it starts.</summary>
internal static class Scale
{
    private const int Trials = 24;
    private const double WindowSeconds = 1.6;

    public static void Run() => Tables.Print(
        [
            "Channels", "Hz", "Start to first probabilities, less a window", "Decisions", "Missing", "Trials", "Dropped", "Worst delay",
            "Of one core", "Memory",
        ],
        [Measure(22, 250), Measure(64, 1000), Measure(256, 2000)]);

    private static string[] Measure(int channels, double rateHz)
    {
        var (lsl, cap) = (Loopback.Open("builtin"), new WideCap(Trials, channels: channels, rateHz: rateHz));
        using var amplifier = new Amplifier(lsl, cap);
        var playing = Task.Factory.StartNew(() => amplifier.Play(cap.Markers), TaskCreationOptions.LongRunning);
        var started = lsl.Now;
        using var daemon = Loopback.StartDaemon("builtin");
        using var client = lsl.Listen("OnlineBci.Probabilities");

        var answers = new List<(double Stamp, double Received)>();
        while (client.Pull(TimeSpan.FromSeconds(playing.IsCompleted ? 0.3 : 10)) is { } chunk)
        {
            answers.AddRange(chunk.Times.Select(stamp => (stamp, lsl.Now)));
        }

        daemon.Refresh();
        var (busy, bytes) = (daemon.TotalProcessorTime / (DateTime.Now - daemon.StartTime), daemon.PeakWorkingSet64);
        var report = JsonDocument.Parse(daemon.Stop()).RootElement;
        var counters = report.GetProperty("counters");

        var expected = (int)Math.Floor(25 * (amplifier.LastStamp - answers[0].Stamp) + 1e-3) + 1;
        return
        [
            $"{channels}",
            $"{rateHz}",
            $"{answers[0].Received - started - WindowSeconds:F1} s",
            $"{answers.Count}",
            $"{expected - answers.Count}",
            $"{report.GetProperty("trials").GetArrayLength()}",
            $"{counters.GetProperty("dropped_by_tracker").GetInt32() + counters.GetProperty("dropped_by_learner").GetInt32()}",
            $"{1000 * answers.Skip(25).Max(answer => answer.Received - answer.Stamp):F0} ms",
            $"{busy:P0}",
            $"{bytes / 1e6:F0} MB",
        ];
    }
}

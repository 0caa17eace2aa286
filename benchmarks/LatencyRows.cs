using System.Diagnostics;
using MathNet.Numerics.Statistics;
using OnlineBci.Streaming;

namespace OnlineBci.Benchmarks;

/// <summary>
/// From just before a chunk is pushed through liblsl until a liblsl client has the answer, each program in a process of its own.
/// </summary>
internal static class LatencyRows
{
    private const int Trials = 13;
    private const int WarmUpSeconds = 5;

    // A cue every 2 s and hundreds of steps for each, so that the learner hardly ever rests.
    private static readonly string[] Busy =
    [
        "--set", "timing.trial_start_seconds=0", "--set", "timing.trial_end_seconds=1.8",
        "--set", "ambm.episodes=100", "--set", "ambm.inner_steps=4",
    ];

    public static IEnumerable<Row> Measure()
    {
        var relay = Latencies(() => Loopback.Start("OnlineBci.Benchmarks.dll", "relay", "liblsl"));
        foreach (var backend in (string[])["liblsl", "builtin"])
        {
            var ours = Latencies(() => Loopback.StartDaemon(backend, Busy));
            yield return new Row($"Sample to probabilities, {backend}, median", ours.Median(), "Bare liblsl relay", relay.Median(), 2);
            yield return new Row(
                $"Sample to probabilities, {backend}, 99th percentile", ours.Percentile(99), "Bare liblsl relay", relay.Percentile(99), 3);
        }
    }

    private static List<double> Latencies(Func<Process> start)
    {
        var lsl = Loopback.Open("liblsl");
        using var amplifier = new Amplifier(lsl, new WideCap(Trials));
        using var process = start();
        try
        {
            using var client = lsl.Listen("OnlineBci.Probabilities");
            SpinWait.SpinUntil(() => amplifier.HasConsumers, TimeSpan.FromSeconds(30));
            var cues = Enumerable.Range(0, 5 * Trials / 2).Select(i => new Marker(2 * i, WideCap.Classes[i % 4]));
            var playing = Task.Factory.StartNew(() => amplifier.Play(cues), TaskCreationOptions.LongRunning);
            var (latencies, started) = (new List<double>(25 * 5 * Trials), lsl.Now);
            while (!playing.IsCompleted)
            {
                // An answer that is so late that it comes with the next one counts from its own chunk.
                var received = client.Pull(TimeSpan.FromSeconds(1))?.Count ?? 0;
                for (var earlier = received - 1; earlier >= 0 && lsl.Now > started + WarmUpSeconds; earlier--)
                {
                    latencies.Add(Timing.MicrosecondsSince(amplifier.PushedAt) + 40_000 * earlier);
                }
            }

            return latencies;
        }
        finally
        {
            process.Kill();
        }
    }
}

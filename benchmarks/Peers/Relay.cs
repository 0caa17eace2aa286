using OnlineBci.Streaming.Lsl;

namespace OnlineBci.Benchmarks.Peers;

/// <summary>The least that any decoder must do: one thread that answers each chunk of ten samples with one sample.</summary>
internal static class Relay
{
    public static void Run(string backend)
    {
        var lsl = Loopback.Open(backend);
        using var outlet = lsl.CreateOutlet(
            new StreamInfo("OnlineBci.Probabilities", "Probabilities", 4, 25, SampleFormat.Float32, "relay"));
        using var inlet = lsl.Listen(Amplifier.EegName);
        var answer = new Chunk([1], new float[4]);
        for (var samples = 1; ;)
        {
            for (samples += inlet.Pull(TimeSpan.FromSeconds(1))?.Count ?? 0; samples >= 10; samples -= 10)
            {
                outlet.Push(answer);
            }
        }
    }
}

using MathNet.Numerics.Distributions;
using OnlineBci.Recordings;
using OnlineBci.Recordings.Simulation;
using OnlineBci.Streaming;

namespace OnlineBci.Benchmarks;

/// <summary>
/// A simulated person of four classes under a cap of any size. Each electrode is a mix of the simulator's nine, with its own noise.
/// </summary>
internal sealed class WideCap : IRecording
{
    public static readonly string[] Classes = ["left_hand", "right_hand", "feet", "tongue"];

    private static readonly string[] Competition =
        "Fz FC3 FC1 FCz FC2 FC4 C5 C3 C1 Cz C2 C4 C6 CP3 CP1 CPz CP2 CP4 P1 Pz P2 POz".Split(' ');

    private readonly SimulatedPerson _person;
    private readonly int _seed;

    public WideCap(int trials, int seed = 1, int channels = 22, double rateHz = 250)
    {
        (_person, _seed) =
            (new SimulatedPerson(Scenario.Demo with { Classes = Classes, TrialsPerPerson = trials, RateHz = rateHz }, seed), seed);
        Signal = new SignalInfo(
            "Bench",
            rateHz,
            [.. Enumerable.Range(0, channels).Select(c =>
                new ChannelInfo(channels == Competition.Length ? Competition[c] : $"E{c + 1}", "EEG", ChannelInfo.Microvolts))]);
    }

    public SignalInfo Signal { get; }

    public IReadOnlyList<Marker> Markers => _person.Markers;

    public double Seconds => _person.Seconds;

    public IReadOnlyList<string> Warnings => [];

    public IEnumerable<SampleBlock> ReadSamples()
    {
        var (random, channels, sources) = (new Random(_seed), Signal.Channels.Count, _person.Signal.Channels.Count);
        var mixes = Signal.Channels.Select((_, c) =>
            Enumerable.Range(0, sources).Select(s => (float)Normal.Sample(random, s == c * sources / channels ? 1 : 0, 0.15))
                .ToArray()).ToArray();
        return _person.ReadSamples().Select(block =>
        {
            var values = new float[block.Count * channels];
            for (var i = 0; i < values.Length; i++)
            {
                values[i] = System.Numerics.Tensors.TensorPrimitives.Dot(block[i / channels], mixes[i % channels])
                    + 10 * (random.NextSingle() - 0.5f);
            }

            return block with { Values = values };
        });
    }
}

using System.Numerics;
using System.Text.Json;
using CsCheck;
using OnlineBci.Streaming;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Tests.Streaming.Signal;

public class ConditioningTests
{
    private static readonly JsonElement SciPy =
        JsonDocument.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Streaming/Signal/scipy-reference.json"))).RootElement;

    [Fact]
    public void Band_passes_have_SciPys_response() => Assert.All(SciPy.GetProperty("band_pass").EnumerateArray(), design =>
    {
        double Number(string name) => design.GetProperty(name).GetDouble();
        var sections = FilterDesign.BandPass((int)Number("order"), Number("low"), Number("high"), Number("rate"));
        var response = Numbers(design, "hz")
            .Select(hz => sections.Aggregate(Complex.One, (all, each) => all * each.Response(hz, Number("rate")))).ToList();
        Close.To(Numbers(design, "real"), response.Select(value => value.Real), 1e-9);
        Close.To(Numbers(design, "imaginary"), response.Select(value => value.Imaginary), 1e-9);
    });

    [Fact]
    public void The_resampler_gives_SciPys_samples() => Assert.All(SciPy.GetProperty("signals").EnumerateArray(), signal =>
    {
        var rate = signal.GetProperty("rate").GetInt32();
        var (resampler, output, sample) = (new Resampler(rate, 125, 1), new List<double>(), new double[1]);
        foreach (var value in Probe(rate / 2))
        {
            resampler.Push([value]);
            while (resampler.TryTake(sample))
            {
                output.Add(sample[0]);
            }
        }

        Close.To(Numbers(signal, "resampled"), output, 1e-9);
    });

    [Fact]
    public void Band_pass_notches_and_resampling_together_give_SciPys_samples() =>
        Assert.All(SciPy.GetProperty("signals").EnumerateArray(), signal =>
    {
        var rate = signal.GetProperty("rate").GetInt32();
        Close.To(Numbers(signal, "conditioned"), Condition(rate, [Block(rate, Probe(rate / 2))]).Select(sample => sample.Value), 1e-8);
    });

    [Fact]
    public void The_result_does_not_depend_on_chunking() =>
        Gen.Select(Seeded.OneOf(100, 125, 160, 250, 250.05, 512, 1000), Gen.Int[1, 300].Array[1, 20]).ForAll(example =>
        {
            var (rate, sizes) = example;
            var whole = SampleBlock.Regular(Seeded.Noise(sizes.Sum(), 1), 1, rate);
            var chunks = sizes.Select((size, i) => whole.Slice(sizes[..i].Sum(), size));
            Assert.Equal(Condition(rate, [whole]), Condition(rate, chunks));
        });

    [Theory]
    [InlineData(12, 0.98, 1.02)]
    [InlineData(0.3, 0, 0.001)]
    [InlineData(50, 0, 0.001)]
    [InlineData(60, 0, 0.001)]
    [InlineData(113, 0, 0.0001)] // It would alias to 12 Hz.
    public void Rhythms_pass_while_drift_mains_and_aliases_do_not(double hz, double least, double most)
    {
        var output = Condition(500, [Block(500, Enumerable.Range(0, 5000).Select(n => Math.Sin(2 * Math.PI * hz * n / 500)))]);
        Assert.InRange(Math.Sqrt(2 * output[500..].Average(sample => sample.Value * sample.Value)), least, most);
    }

    [Fact]
    public void An_offset_of_50_mV_leaves_no_trace_even_at_the_start()
    {
        var eeg = Seeded.Noise(500, 2, 10);
        Close.To(
            Condition(250, [Block(250, eeg.Select(value => (double)value))]).Select(sample => sample.Value),
            Condition(250, [Block(250, eeg.Select(value => value + 50_000.0))]).Select(sample => sample.Value),
            0.01);
    }

    [Fact]
    public void Volts_become_microvolts() => Close.To(
        Condition(250, [Block(250, Probe(100))]).Select(sample => sample.Value),
        Condition(250, [Block(250, Probe(100).Select(value => value * 1e-6))], unit: "V").Select(sample => sample.Value),
        1e-4);

    [Fact]
    public void A_sample_that_is_no_number_and_a_gap_each_break_the_signal_and_leave_it_finite()
    {
        var values = Probe(100).ToArray();
        values[50] = double.NaN;
        var output = Condition(125, [Block(125, values), SampleBlock.Regular(new float[10], 1, 125, origin: 5)]);
        Assert.Equal([0, 51 / 125.0, 5], output.Where(sample => sample.FollowsBreak).Select(sample => sample.Time));
        Assert.All(output, sample => Assert.True(double.IsFinite(sample.Value)));
    }

    [Fact]
    public void A_rate_too_low_for_the_band_is_refused_by_name() =>
        Assert.Contains("signal.high_hz", Assert.Throws<InputException>(() => Condition(64, [])).Message);

    private static IEnumerable<double> Probe(int length) =>
        Enumerable.Range(0, length).Select(n => 100 + 20 * Math.Sin(0.004 * n * n + 0.3 * n));

    private static SampleBlock Block(double rate, IEnumerable<double> values) =>
        SampleBlock.Regular([.. values.Select(value => (float)value)], 1, rate);

    private static IEnumerable<double> Numbers(JsonElement parent, string name) =>
        parent.GetProperty(name).EnumerateArray().Select(item => item.GetDouble());

    private static List<(double Time, double Value, bool FollowsBreak)> Condition(
        double rate, IEnumerable<SampleBlock> blocks, string unit = "uV")
    {
        var (conditioner, sink) =
            (new Conditioner(new SignalInfo("test", rate, [new ChannelInfo("C3", Unit: unit)]), new SignalSettings()), new Sink());
        blocks.ToList().ForEach(block => conditioner.Process(block, sink));
        return sink.Samples;
    }

    private sealed class Sink : ISampleSink
    {
        public List<(double, double, bool)> Samples { get; } = [];

        public void Add(double time, ReadOnlySpan<double> sample, bool followsBreak) => Samples.Add((time, sample[0], followsBreak));
    }
}

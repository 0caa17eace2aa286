using OnlineBci.Decoding;
using OnlineBci.Learner;
using OnlineBci.Learner.Inference;
using OnlineBci.Learner.Tangent;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Benchmarks;

/// <summary>The default model after 40 simulated trials on 22 channels, and conditioned signal to decide on.</summary>
internal sealed class Trained : ISampleSink
{
    private readonly List<double[]> _samples = [];
    private int _next;

    public Trained()
    {
        var (cap, settings) = (new WideCap(trials: 40), new DecoderSettings { Classes = WideCap.Classes });
        Setup = new Setup(
            settings, new Framing(settings.Timing, settings.Signal), [.. cap.Signal.Channels.Select(channel => channel.Label)]);
        var conditioner = new Conditioner(cap.Signal, settings.Signal);
        cap.ReadSamples().ToList().ForEach(block => conditioner.Process(block, this));

        var alignment = Setup.BlankAlignment;
        Lessons = [.. cap.Markers.Select(cue =>
        {
            Advance(5 * Setup.Framing.Second);
            alignment = alignment.Add(History.Newest(Setup.Framing.Second));
            var trial = History.Newest(Setup.Framing.TrialEnd - Setup.Framing.TrialStart);
            return new Lesson(Setup.Framing.WindowsOf(trial), Array.IndexOf(WideCap.Classes, cue.Text), new Person(1, alignment));
        })];
        using var learner = settings.Learner.Create(Setup.Task, seed: 1);
        Array.ForEach(Lessons, learner.Learn);
        Model = (BlendedModel)learner.Snapshot();
    }

    public Setup Setup { get; }

    public Lesson[] Lessons { get; }

    public BlendedModel Model { get; }

    public NetworkModel Network => (NetworkModel)Model.Core;

    public Person Person => Lessons[^1].Person;

    public SignalHistory History { get; } = new(22, 8000);

    /// <summary>Adds the next samples to the history, starting again at the end.</summary>
    public void Advance(int samples)
    {
        for (var i = 0; i < samples; i++)
        {
            History.Add(History.Count, _samples[_next], followsBreak: false);
            _next = _next + 1 == _samples.Count ? 0 : _next + 1;
        }
    }

    void ISampleSink.Add(double time, ReadOnlySpan<double> sample, bool followsBreak) => _samples.Add(sample.ToArray());
}

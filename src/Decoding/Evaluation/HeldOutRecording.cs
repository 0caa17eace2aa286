using OnlineBci.Recordings;
using OnlineBci.ShiftDetection;
using OnlineBci.Streaming.Cues;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Decoding.Evaluation;

/// <summary>A recording conditioned and cut as the engine would, by an intake of its own that leads to no engine.</summary>
internal sealed class HeldOutRecording : IIntakeListener
{
    private readonly Setup _setup;
    private readonly List<Segment> _opening = [];

    public HeldOutRecording(IRecording recording, Setup setup)
    {
        _setup = setup;
        var intake = new Intake(setup.Settings, setup.Framing, this, keepsFaultyTrials: true);
        foreach (var item in Playlist.Join([recording]))
        {
            intake.Process(item);
        }

        var steps = _opening.Chunk(ShiftSettings.StepSeconds).Where(step => step.Length == ShiftSettings.StepSeconds);
        Signatures = [.. steps.Select(step => setup.Signature.Of(Segment.Join(step)).Whole)];
    }

    public List<Trial> Trials { get; } = [];

    /// <summary>Of its first minute, by which its person is recognised.</summary>
    public IReadOnlyList<double[]> Signatures { get; }

    void IIntakeListener.OnSample(SignalHistory history)
    {
        if (history.Unbroken % _setup.Framing.Second == 0 && _opening.Count < Recognition.MaxSteps * ShiftSettings.StepSeconds)
        {
            _opening.Add(history.Newest(_setup.Framing.Second));
        }
    }

    void IIntakeListener.OnTrial(Trial trial) => Trials.Add(trial);

    void IIntakeListener.OnStart(IReadOnlyList<string> channels)
    {
    }

    // Markers that name people would give the answer away.
    void IIntakeListener.OnPerson(string name)
    {
    }

    void IIntakeListener.OnEvent(DecoderEvent happened)
    {
    }
}

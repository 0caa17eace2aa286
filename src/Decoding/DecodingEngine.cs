using OnlineBci.Decoding.People;
using OnlineBci.Learner.Inference;
using OnlineBci.Streaming;
using OnlineBci.Streaming.Cues;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Decoding;

/// <summary>What an engine has left out so far, and how far its learning rates have moved.</summary>
public sealed record EngineCounters(
    long UnusableSamples, long UnknownMarkers, long DiscardedCues, long DroppedByTracker, long DroppedByLearner, double RateDrift);

/// <summary>
/// The one engine behind live decoding, replay and evaluation. The caller's thread conditions and decides; a second follows who wears
/// the cap; a third learns. Deciding reads only their immutable snapshots. It does no I/O, and its only time is the samples'.
/// </summary>
public sealed class DecodingEngine : IIntakeListener, IDisposable
{
    private const int QueuedForTracker = 512;

    private readonly DecoderSettings _settings;
    private readonly Pace _pace;
    private readonly IDecoderOutput _output;
    private readonly Framing _framing;
    private readonly Intake _intake;
    private readonly Workspace _workspace = new();

    // Made when the first signal has fixed the channels.
    private LearningStage? _learning;
    private PersonTracker? _tracker;
    private volatile Stage<Action>? _tracking;

    public DecodingEngine(DecoderSettings settings, Pace pace, IDecoderOutput output)
    {
        (_settings, _pace, _output) = (settings, pace, output);
        _framing = new Framing(settings.Timing, settings.Signal);
        _intake = new Intake(settings, _framing, this);
    }

    public EngineCounters Counters => new(
        _intake.UnusableSamples,
        _intake.UnknownMarkers,
        _intake.DiscardedCues,
        _tracking?.Dropped ?? 0,
        _learning?.Dropped ?? 0,
        _learning?.Model.RateDrift ?? 0);

    /// <summary>For one thread.</summary>
    public void Process(SourceItem item) => _intake.Process(item);

    /// <summary>This and the three changes below are for any thread, and return when they are done.</summary>
    public IReadOnlyList<PersonInfo> ListPeople() => _tracking is null ? [] : Ask(tracker => tracker.List());

    public void Rename(string name, string newName) => Tell(tracker => tracker.Rename(name, newName));

    public void Merge(string name, string into) => Tell(tracker => tracker.Merge(name, into));

    /// <summary>Removes a person's head, alignment, signature and stored samples.</summary>
    public void Forget(string name) => Tell(tracker => tracker.Forget(name));

    /// <summary>The source has ended: waits until every trial has been scored and learned.</summary>
    public void Complete()
    {
        _tracking?.Post(_tracker!.Flush);
        _tracking?.Complete();
        _learning?.Complete();
    }

    public void Dispose()
    {
        _tracking?.Dispose();
        _learning?.Dispose();
        _workspace.Dispose();
    }

    internal FrozenDecoder Freeze() => Ask(tracker => tracker.Freeze());

    void IIntakeListener.OnStart(IReadOnlyList<string> channels)
    {
        var setup = new Setup(_settings, _framing, channels);
        _learning = new LearningStage(() => _settings.Learner.Create(setup.Task, _settings.Seed), _pace);
        _tracker = new PersonTracker(setup, _learning, _output);
        _tracking = new Stage<Action>("people", QueuedForTracker, _pace, job => job(), finish: _tracker.Dispose);
    }

    void IIntakeListener.OnSample(SignalHistory history)
    {
        if (history.Unbroken % _framing.Second == 0)
        {
            var block = new Block(history.Newest(_framing.Second), history.Count, history.NewestTime);
            _tracking!.Post(() => _tracker!.Observe(block));
        }

        if (_output.WantsDecisions && history.Unbroken >= _framing.Window
            && (history.Unbroken - _framing.Window) % _framing.DecisionStep == 0)
        {
            var wearer = _tracker!.Wearer;
            var logProbabilities = _learning!.Model.LogProbabilities([history.Newest(_framing.Window)], wearer.Person, _workspace)[0];
            _output.Publish(new Decision(history.NewestTime, wearer.Name, Probability.FromLog(logProbabilities)));
        }
    }

    void IIntakeListener.OnTrial(Trial trial)
    {
        if (!_tracking!.Post(() => _tracker!.Attribute(trial)))
        {
            _output.Publish(new WarningEvent("A trial was dropped, because this machine cannot keep up. Decode fewer channels."));
        }
    }

    void IIntakeListener.OnPerson(string name) => _tracking!.Post(() => _tracker!.Name(name));

    void IIntakeListener.OnEvent(DecoderEvent happened) => _output.Publish(happened);

    private void Tell(Action<PersonTracker> change) => Ask(tracker =>
    {
        change(tracker);
        return true;
    });

    private T Ask<T>(Func<PersonTracker, T> question) =>
        (_tracking ?? throw new InputException("No EEG has arrived yet, so there is nobody.")).Call(() => question(_tracker!));
}

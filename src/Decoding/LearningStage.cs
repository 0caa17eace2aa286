using OnlineBci.Learner;

namespace OnlineBci.Decoding;

/// <summary>Keeps the learner on a thread of its own, and publishes a snapshot after each change.</summary>
internal sealed class LearningStage : IDisposable
{
    private const int QueuedLessons = 256;

    private readonly Stage<Action> _stage;
    private volatile IModel _model;

    // Only the stage's thread touches the learner: TorchSharp's dispose scopes are per thread.
    private ILearner? _learner;

    public LearningStage(Func<ILearner> create, Pace pace)
    {
        _stage = new Stage<Action>("learner", QueuedLessons, pace, job => job(), finish: () => _learner?.Dispose());
        _model = _stage.Call(() => (_learner = create()).Snapshot());
    }

    public IModel Model => _model;

    public long Dropped => _stage.Dropped;

    /// <summary>False if the learner is too far behind to take it.</summary>
    public bool Teach(Lesson lesson) => _stage.Post(() => Apply(learner => learner.Learn(lesson)));

    /// <summary>Returns when the change is made, after every lesson before it.</summary>
    public void Change(Action<ILearner> change) => _stage.Call(() => Apply(change));

    public void Complete() => _stage.Complete();

    public void Dispose() => _stage.Dispose();

    private IModel Apply(Action<ILearner> change)
    {
        change(_learner!);
        return _model = _learner!.Snapshot();
    }
}

using OnlineBci.Learner;

namespace OnlineBci.Decoding;

/// <summary>Keeps the learner on a thread of its own, and publishes a snapshot after each lesson.</summary>
internal sealed class LearningStage : IDisposable
{
    private const int QueuedLessons = 256;

    private readonly Stage<Action> _stage;
    private volatile IModel _model = null!;

    // Only the stage's thread touches the learner: TorchSharp's dispose scopes are per thread.
    private ILearner? _learner;

    public LearningStage(Func<ILearner> create, Pace pace)
    {
        _stage = new Stage<Action>("learner", QueuedLessons, pace, job => job(), finish: () => _learner?.Dispose());
        var created = new TaskCompletionSource<IModel>();
        _stage.Post(() =>
        {
            try
            {
                created.SetResult((_learner = create()).Snapshot());
            }
            catch (Exception error)
            {
                created.SetException(error);
                throw;
            }
        });
        _model = created.Task.GetAwaiter().GetResult();
    }

    public IModel Model => _model;

    public long Dropped => _stage.Dropped;

    /// <summary>False if the learner is too far behind to take it.</summary>
    public bool Teach(Lesson lesson) => _stage.Post(() =>
    {
        _learner!.Learn(lesson);
        _model = _learner.Snapshot();
    });

    public void Complete() => _stage.Complete();

    public void Dispose() => _stage.Dispose();
}

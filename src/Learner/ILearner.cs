using OnlineBci.Learner.Inference;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Learner;

/// <summary>What a model maps: windows of so many channels and samples, band-passed as given, to so many classes.</summary>
public sealed record ModelShape(int Channels, int Samples, double RateHz, int Classes, double LowHz = 4, double HighHz = 36);

/// <summary>One trial's windows, aligned, with the class that was cued and the number of the person.</summary>
public sealed record Lesson(IReadOnlyList<Segment> Windows, int Class, int Person);

/// <summary>Learns online, a trial at a time. It is created, used and disposed on one thread.</summary>
public interface ILearner : IDisposable
{
    void Learn(Lesson lesson);

    /// <summary>What has been learned so far. Later lessons do not change it.</summary>
    IModel Snapshot();
}

/// <summary>An immutable model, which any number of threads may use at once, each with a workspace of its own.</summary>
public interface IModel
{
    /// <summary>For each window, the logarithm of each class's probability. The person may be one who has taught nothing yet.</summary>
    float[][] LogProbabilities(IReadOnlyList<Segment> windows, int person, Workspace workspace);

    /// <summary>For each window, what the model sees in it before deciding.</summary>
    float[][] Features(IReadOnlyList<Segment> windows, Workspace workspace);

    /// <summary>The mean of |λ − λ₀| / λ₀ over the learned learning rates; 0 for a model that has none.</summary>
    double RateDrift { get; }
}

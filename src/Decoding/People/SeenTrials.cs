using System.Numerics.Tensors;
using OnlineBci.Learner.Storage;
using OnlineBci.Streaming;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Decoding.People;

/// <summary>
/// Fingerprints of the latest trials. A recording that is played twice is predicted well the second time, which must not pass for accuracy.
/// </summary>
internal sealed class SeenTrials
{
    private const int Remembered = 10_000;
    private const int Parts = 3;
    private const float Tolerance = 1e-4f;

    private readonly Queue<float[]> _prints = new();

    /// <summary>False if it has been seen before.</summary>
    public bool Add(Segment trial)
    {
        var length = trial.Values.Length / Parts;
        float[] print = [.. Enumerable.Range(0, Parts).Select(part =>
            TensorPrimitives.Norm<float>(trial.Values.AsSpan(part * length, length)))];
        var isNew = !_prints.Any(earlier => IsAlike(earlier, print));
        if (isNew && print.All(float.IsFinite))
        {
            _prints.EnqueueWithin(Remembered, print);
        }

        return isNew;
    }

    public void Save(Archive archive) => archive.PutRows("seen_trials", _prints);

    public void Restore(Archive archive) =>
        Array.ForEach(archive.Rows<float>("seen_trials", Parts), print => _prints.EnqueueWithin(Remembered, print));

    private static bool IsAlike(float[] a, float[] b) =>
        TensorPrimitives.Distance<float>(a, b) < Tolerance * TensorPrimitives.Norm<float>(b);
}

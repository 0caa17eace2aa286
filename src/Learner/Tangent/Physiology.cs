using OnlineBci.Streaming.Signal;

namespace OnlineBci.Learner.Tangent;

/// <summary>
/// What every textbook knows before the first trial: imagining a hand lowers mu and beta power over the opposite motor cortex.
/// </summary>
internal static class Physiology
{
    private const double LowestHz = 8;

    /// <summary>The mean of the shared weights' prior, of the given length per class. It is zero for other tasks and montages.</summary>
    public static LinearWeights Prior(LearningTask task, FilterBank bank, double strength)
    {
        var sides = Montage.HandAreaWeights([.. bank.Channels.Select(channel => task.Channels[channel])]);
        var pattern = (
            from band in bank.Bands
            from entry in TangentFeatures.Entries(sides.Length)
            select entry.Row == entry.Column && band.LowHz >= LowestHz ? (float)sides[entry.Row] : 0).ToArray();
        var weights = new LinearWeights(task.Shape.Classes, pattern.Length);
        if (task.Hands() is var (left, right) && pattern.Sum(x => x * x) is > 0 and var squaredLength)
        {
            weights.Add(
                [.. task.Classes.Select((_, k) => k == right ? 1f : k == left ? -1 : 0)],
                pattern,
                (float)strength / MathF.Sqrt(squaredLength));
        }

        return weights;
    }
}

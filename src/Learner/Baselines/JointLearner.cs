using OnlineBci.Learner.Ambm;
using OnlineBci.Learner.Training;

namespace OnlineBci.Learner.Baselines;

/// <summary>Joint training: it keeps everyone's data, and whenever there is time it goes over all of it again.</summary>
internal sealed class JointLearner(AmbmSettings settings, LearningTask task, int seed) : ReplayLearner(settings, task, seed)
{
    private const int Passes = 2;

    public override void Consolidate()
    {
        var batches =
            Enumerable.Range(0, Passes).SelectMany(_ => Random.Draw(Memory.Examples, Memory.Examples.Count).Chunk(2 * Settings.BatchSize));
        foreach (var examples in batches.Where(examples => examples.Length >= Settings.BatchSize))
        {
            Rehearse(examples);
        }
    }
}

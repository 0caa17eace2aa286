using OnlineBci.Learner.Ambm;
using OnlineBci.Learner.Training;

namespace OnlineBci.Learner.Baselines;

/// <summary>
/// Experience replay: one plain step on the current batch and one from memory. The memory's settings make it MIR or GMED, and
/// with no memory it is sequential training.
/// </summary>
internal class ReplayLearner(AmbmSettings settings, LearningTask task, int seed) : NetworkLearner(settings, task, seed)
{
    protected override void Update(Batch current) => Descend(Network.TrainingGradient(WithMemory(current)));
}

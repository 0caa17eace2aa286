using OnlineBci.Learner.Ambm;
using OnlineBci.Learner.Training;
using static TorchSharp.torch;

namespace OnlineBci.Learner.Baselines;

/// <summary>Averaged gradient episodic memory: it trains on the current batch only, but never against the memory's gradient.</summary>
internal sealed class AgemLearner(AmbmSettings settings, LearningTask task, int seed) : NetworkLearner(settings, task, seed)
{
    /// <summary>g − (g·r / r·r) r where the two conflict, else g.</summary>
    public static Tensor Project(Tensor gradient, Tensor reference) =>
        gradient - gradient.dot(reference).clamp_max(0) / (reference.dot(reference) + 1e-12) * reference;

    protected override void Update(Batch current)
    {
        var joint = WithMemory(current);
        var losses = Network.Losses(joint, Network.TrainingFeatures(joint.Windows)).split([current.Count, joint.Count - current.Count]);
        var gradient = Network.GradientOf(losses[0].mean());
        Descend(joint.Count > current.Count ? Project(gradient, Network.GradientOf(losses[1].mean())) : gradient);
    }
}

using OnlineBci.Learner.Training;

namespace OnlineBci.Learner.Ambm;

/// <summary>The adaptive meta optimiser with bi-level mutual information maximisation, to first order.</summary>
internal sealed class AmbmLearner : NetworkLearner
{
    private readonly Objectives _objectives;

    public AmbmLearner(AmbmSettings settings, LearningTask task, int seed)
        : base(settings, task, seed) => _objectives = new Objectives(Network, settings, new Augmenter(Random));

    /// <summary>
    /// Algorithm 2 of the paper, with its line numbers. Line 9, the reservoir, follows in <see cref="NetworkLearner.Learn"/>.
    /// </summary>
    protected override void Update(Batch current)
    {
        var joint = WithMemory(current); // 3: D = {D_t, D_m}
        var metaWeights = Network.Weights; // θ*
        var path = new InnerPath(metaWeights, Rates.Values);
        for (var step = 0; step < Settings.InnerSteps; step++) // 4
        {
            Network.Weights = path.Descend(_objectives.BaseGradient(current)); // 5: θ_j
            path.Record(_objectives.MetaGradients(joint, current.Count));
        }

        Network.Weights = metaWeights - Rates.OuterStep(path.WeightGradient); // 7
        Rates.Update(path.RateGradient); // 8
    }
}

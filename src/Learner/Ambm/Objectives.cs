using OnlineBci.Learner.Training;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace OnlineBci.Learner.Ambm;

/// <summary>The losses of the two loops (equations 1 and 2), as gradients at the network's present weights.</summary>
internal sealed class Objectives(Network network, AmbmSettings settings, Augmenter augmenter)
{
    private Heads Heads => network.Heads;

    /// <summary>CE(θ; D_t) − I(D_t; F_s(D_t)), the information being bounded by that between windows and augmented copies.</summary>
    public Tensor BaseGradient(Batch current)
    {
        var view = Heads.CurrentView(network.Features(current.Windows));
        var loss = cross_entropy(Heads.Logits(view), current.Classes);
        if (settings.BaseInformation > 0)
        {
            var copies = Tensors.Stack([.. current.Examples.Select(example => augmenter.Augment(example.Window))], network.Device);
            loss -= settings.BaseInformation * InfoNce.Of(view, Heads.CurrentView(network.Features(copies)), settings.Temperature);
        }

        return network.GradientOf(loss);
    }

    /// <summary>CE(θ; D) − Σ_i I(F_s(D); F_{s−i}(D)), where the examples of D after the current ones are from memory.</summary>
    public MetaGradients MetaGradients(Batch joint, int currentCount)
    {
        var features = network.TrainingFeatures(joint.Windows);
        var losses = cross_entropy(Heads.Logits(Heads.Outputs(features, joint.Examples)), joint.Classes, reduction: nn.Reduction.None);
        var loss = losses.mean();
        if (settings.MetaInformation > 0)
        {
            var view = Heads.CurrentView(features);
            foreach (var earlier in Heads.EarlierViews(features))
            {
                loss -= settings.MetaInformation * InfoNce.Of(view, earlier, settings.Temperature);
            }
        }

        var outer = network.GradientOf(loss);
        var remembered = settings.RateStep > 0 ? joint.Count - currentCount : 0;
        return new MetaGradients(outer, remembered > 0 ? network.GradientOf(losses.narrow(0, currentCount, remembered).mean()) : zeros_like(outer));
    }
}

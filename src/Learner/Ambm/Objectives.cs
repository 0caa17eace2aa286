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
        if (settings.BaseInformation == 0)
        {
            return network.GradientOf(network.Losses(current).mean());
        }

        var copies = current.Windows.Select(augmenter.Augment);
        var views = Heads.CurrentView(network.Features([.. current.Windows, .. copies])).chunk(2);
        var information = InfoNce.Of(views[0], views[1], settings.Temperature);
        return network.GradientOf(cross_entropy(Heads.Logits(views[0]), current.Classes) - settings.BaseInformation * information);
    }

    /// <summary>CE(θ; D) − Σ_i I(F_s(D); F_{s−i}(D)), where the examples of D after the current ones are from memory.</summary>
    public MetaGradients MetaGradients(Batch joint, int currentCount)
    {
        var features = network.TrainingFeatures(joint.Windows);
        var losses = network.Losses(joint, features);
        var loss = losses.mean();
        if (settings.MetaInformation > 0 && Heads.EarlierViews(features) is { } earlier)
        {
            loss -= settings.MetaInformation * InfoNce.Of(Heads.CurrentView(features), earlier, settings.Temperature).sum();
        }

        var outer = network.GradientOf(loss);
        var remembered = settings.RateStep > 0 ? joint.Count - currentCount : 0;
        return new MetaGradients(
            outer, remembered > 0 ? network.GradientOf(losses.narrow(0, currentCount, remembered).mean()) : zeros_like(outer));
    }
}

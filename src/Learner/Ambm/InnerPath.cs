using static TorchSharp.torch;

namespace OnlineBci.Learner.Ambm;

/// <summary>Gradients at one inner iterate: of the outer objective on D, and of the loss on the memory's part of it.</summary>
internal readonly record struct MetaGradients(Tensor Outer, Tensor Memory);

/// <summary>
/// The inner iterates θ_j = θ* − λ ⊙ Σ_{i≤j} g_C,i and the first-order gradients of losses averaged over them:
/// the mean of ∇L(θ_j) for θ*, and the mean of −g_M,j ⊙ Σ_{i≤j} g_C,i for λ (equation 5).
/// </summary>
internal sealed class InnerPath(Tensor start, Tensor rates)
{
    private Tensor _baseSum = zeros_like(start);
    private Tensor _weightSum = zeros_like(start);
    private Tensor _rateSum = zeros_like(start);
    private int _iterates;

    public Tensor WeightGradient => _weightSum / _iterates;

    public Tensor RateGradient => _rateSum / _iterates;

    /// <summary>The next iterate.</summary>
    public Tensor Descend(Tensor baseGradient)
    {
        _baseSum += baseGradient;
        return start - rates * _baseSum;
    }

    public void Record(MetaGradients gradients)
    {
        _weightSum += gradients.Outer;
        _rateSum -= gradients.Memory * _baseSum;
        _iterates++;
    }
}

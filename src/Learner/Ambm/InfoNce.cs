using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace OnlineBci.Learner.Ambm;

internal static class InfoNce
{
    /// <summary>
    /// (1/B) Σ_i log [exp(a_i·b_i / r) / Σ_j exp(a_i·b_j / r)] for two [B, width] views scaled to unit rows (equation 4).
    /// It is at most 0, and log B plus it is a lower bound on the views' mutual information (equation 3).
    /// For a stack of second views it gives one value for each.
    /// </summary>
    public static Tensor Of(Tensor a, Tensor b, double temperature)
    {
        var similarity = normalize(a, dim: -1).matmul(normalize(b, dim: -1).transpose(-2, -1)) / temperature;
        return similarity.log_softmax(-1).diagonal(0, -2, -1).mean([-1]);
    }
}

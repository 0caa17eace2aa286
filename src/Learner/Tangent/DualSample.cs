using System.Numerics.Tensors;
using OnlineBci.Learner.Inference;

namespace OnlineBci.Learner.Tangent;

/// <summary>
/// A sample of logistic regression by dual coordinate ascent. Under a normal prior of variance v the best weights are
/// W = v Σ α ⊗ x with α = y − p, so each sample keeps its α and moves it towards that. There is no step size to choose, a new
/// sample costs a few steps, and a sample's share can be taken out again exactly.
/// </summary>
internal sealed class DualSample(float[] features, int label, int classes)
{
    public float[] Features => features;

    public int Class => label;

    public float[] Alpha { get; } = new float[classes];

    /// <summary>The change of α, which the caller adds to the weights. The softmax's slope is at most ½, so it cannot overshoot.</summary>
    /// <param name="centred">The features as the weights see them, if that is not as they are.</param>
    public float[] Ascend(float[] logits, float priorVariance, float[]? centred = null)
    {
        var step = Probability.FromLog(Probability.LogSoftmax(logits));
        var damping = 1 + priorVariance * TensorPrimitives.SumOfSquares<float>(centred ?? features) / 2;
        for (var k = 0; k < classes; k++)
        {
            step[k] = ((k == label ? 1 : 0) - step[k] - Alpha[k]) / damping;
            Alpha[k] += step[k];
        }

        return step;
    }
}

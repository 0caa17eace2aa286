using System.Numerics.Tensors;

namespace OnlineBci.Learner.Inference;

public static class Probability
{
    public static float[] LogSoftmax(float[] logits)
    {
        var largest = TensorPrimitives.Max<float>(logits);
        var logTotal = MathF.Log(logits.Sum(logit => MathF.Exp(logit - largest)));
        return Array.ConvertAll(logits, logit => logit - largest - logTotal);
    }

    /// <summary>The probabilities of a trial: the normalised geometric mean of its windows'.</summary>
    public static float[] Pool(IReadOnlyList<float[]> logProbabilities) =>
        FromLog(LogSoftmax([.. logProbabilities[0].Select((_, c) => logProbabilities.Average(window => window[c]))]));

    public static float[] FromLog(float[] logProbabilities) => Array.ConvertAll(logProbabilities, MathF.Exp);
}

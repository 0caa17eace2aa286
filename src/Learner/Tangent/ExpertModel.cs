using OnlineBci.Streaming.Signal;

namespace OnlineBci.Learner.Tangent;

internal sealed record CentredWeights(LinearWeights Weights, float[]? Centre)
{
    public float[] Logits(float[] features) => Weights.Logits(Centre is null ? features : Vectors.Difference(features, Centre));
}

/// <summary>A snapshot of the expert. <paramref name="Newcomer"/> is null before the first trial.</summary>
internal sealed record ExpertModel(
    ExpertSettings Settings, int Classes, CentredWeights? Newcomer, IReadOnlyDictionary<int, CentredWeights> People)
{
    public CentredWeights? WeightsFor(Person person) => People.GetValueOrDefault(person.Number) ?? Newcomer;

    public float[] Logits(Segment window, Person person) =>
        WeightsFor(person)?.Logits(TangentFeatures.Of(window, person.Alignment, Settings))
            ?? new float[Classes];
}

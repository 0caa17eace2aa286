using System.Numerics.Tensors;
using OnlineBci.Learner.Backbones;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Learner.Inference;

/// <summary>A snapshot of a backbone and its heads. A head has one row per class: a weight per feature, then the bias.</summary>
/// <param name="NewcomerHead">For anyone who has no head of their own.</param>
internal sealed record NetworkModel(
    Architecture Architecture, float[] BackboneState, float[][] NewcomerHead, IReadOnlyDictionary<int, float[][]> Heads) : IModel
{
    public double RateDrift { get; init; }

    public float[][] HeadOf(Person person) => Heads.GetValueOrDefault(person.Number, NewcomerHead);

    public float[][] Features(IReadOnlyList<Segment> windows, Person person, Workspace workspace) =>
        workspace.Run(Architecture, BackboneState, [.. windows.Select(person.Alignment.Apply)]);

    public float[][] LogProbabilities(IReadOnlyList<Segment> windows, Person person, Workspace workspace)
    {
        var head = HeadOf(person);
        return Array.ConvertAll(Features(windows, person, workspace), features =>
            Probability.LogSoftmax(Array.ConvertAll(head, row => TensorPrimitives.Dot(features, row.AsSpan(..^1)) + row[^1])));
    }
}

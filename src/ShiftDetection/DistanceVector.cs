using System.Numerics.Tensors;

namespace OnlineBci.ShiftDetection;

/// <summary>
/// The AMBM paper's observation: d_t = (dist(e_t, E_{t−1}), …, dist(e_t, E_{t−w})), where E is a moving average of the
/// features e. The distance is the logarithm of the squared Euclidean one, which makes it about normal at any scale.
/// </summary>
public sealed class DistanceVector(int window = 6)
{
    private const double NewestWeight = 0.5;

    private readonly List<double[]> _averages = [];

    /// <summary>Null until there are enough averages to compare with.</summary>
    public double[]? Next(double[] features)
    {
        var distances = _averages.Count < window
            ? null
            : _averages.Select(average => 2 * Math.Log(TensorPrimitives.Distance<double>(features, average) + 1e-12)).ToArray();
        var newest = new double[features.Length];
        TensorPrimitives.Lerp(_averages.FirstOrDefault(features), features, NewestWeight, newest);
        _averages.Insert(0, newest);
        _averages.RemoveRange(Math.Min(window, _averages.Count), Math.Max(0, _averages.Count - window));
        return distances;
    }
}

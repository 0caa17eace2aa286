using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Decoding.People;

/// <summary>
/// Whitens a person's signal by the inverse square root of their running mean covariance (He and Wu 2020), so that everyone's
/// EEG has the same shape and no unit. Without whitening it only scales to unit power. Immutable.
/// </summary>
internal sealed class Alignment
{
    private const int MemoryBlocks = 120;
    private const double Shrinkage = 0.002;
    private const double MaxSurprise = 1000;
    private const double FlatPower = 1e-20;
    private const float MaxDeviations = 50;

    private readonly Matrix<double> _mean;
    private readonly Matrix<double> _whitener;
    private readonly SpatialFilter _filter;
    private readonly int _blocks;
    private readonly bool _whitens;

    private Alignment(Matrix<double> mean, int blocks, bool whitens)
    {
        (_mean, _blocks, _whitens) = (mean, blocks, whitens);
        _whitener = mean.Shrink(whitens ? Shrinkage : 1).InverseSqrt();
        _filter = new SpatialFilter(_whitener);
    }

    public static Alignment Of(Segment first, bool whitens) => new(Covariance.Of(first), 1, whitens);

    /// <summary>The result is clipped far above any EEG, so that a railed amplifier overflows nothing downstream.</summary>
    public Segment Apply(Segment signal)
    {
        var aligned = _filter.Apply(signal);
        TensorPrimitives.Clamp(aligned.Values, -MaxDeviations, MaxDeviations, aligned.Values);
        return aligned;
    }

    /// <summary>
    /// Averages the block's shape and the logarithm of its power, as Tyler's estimator does. In a plain mean one jaw clench
    /// would outweigh minutes of EEG.
    /// </summary>
    public Alignment Add(Segment block)
    {
        var covariance = Covariance.Of(block);
        if (covariance.MeanPower() < FlatPower || _mean.MeanPower() < FlatPower)
        {
            return covariance.MeanPower() < FlatPower ? this : Of(block, _whitens);
        }

        var precision = _whitener * _whitener;
        var surprise = precision.PointwiseMultiply(covariance).RowSums().Sum() / precision.PointwiseMultiply(_mean).RowSums().Sum();
        var weight = 1.0 / Math.Min(_blocks + 1, MemoryBlocks);
        var shape = (1 - weight) * _mean + weight / surprise * covariance;
        return new Alignment(shape * Math.Pow(Math.Clamp(surprise, 1 / MaxSurprise, MaxSurprise), weight), _blocks + 1, _whitens);
    }
}

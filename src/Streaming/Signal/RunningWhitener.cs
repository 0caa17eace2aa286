using MathNet.Numerics.LinearAlgebra;

namespace OnlineBci.Streaming.Signal;

/// <summary>A running mean covariance and its inverse square root. Immutable.</summary>
/// <param name="Shrinkage">Towards a multiple of the identity, before inverting. At 1 the whitener only scales.</param>
internal sealed record RunningWhitener(Matrix<double> Mean, double Shrinkage)
{
    private const double MaxSurprise = 1000;
    private const double FlatPower = 1e-20;

    public Matrix<double> Whitener { get; } = Mean.Shrink(Shrinkage).Power(-0.5);

    /// <summary>
    /// Averages the covariance's shape and the logarithm of its power, as Tyler's estimator does. In a plain mean one jaw clench
    /// would outweigh minutes of EEG.
    /// </summary>
    public RunningWhitener Add(Matrix<double> covariance, double weight)
    {
        if (covariance.MeanPower() < FlatPower || Mean.MeanPower() < FlatPower)
        {
            return covariance.MeanPower() < FlatPower ? this : new RunningWhitener(covariance, Shrinkage);
        }

        var precision = Whitener * Whitener;
        var surprise = precision.PointwiseMultiply(covariance).Enumerate().Sum() / precision.PointwiseMultiply(Mean).Enumerate().Sum();
        var shape = (1 - weight) * Mean + weight / surprise * covariance;
        return new RunningWhitener(shape * Math.Pow(Math.Clamp(surprise, 1 / MaxSurprise, MaxSurprise), weight), Shrinkage);
    }
}

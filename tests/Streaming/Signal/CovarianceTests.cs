using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Tests.Streaming.Signal;

public class CovarianceTests
{
    private static readonly Gen<Segment> Signals =
        Gen.Select(Gen.Int[1, 12], Gen.Int).Select((channels, seed) => new Segment(channels, Seeded.Noise(channels * 60, seed, 20)));

    [Fact]
    public void The_inverse_square_root_whitens() => Signals.ForAll(signal => Close.To(
        Matrix<double>.Build.DenseIdentity(signal.Channels).Enumerate(),
        Covariance.Of(new SpatialFilter(Covariance.Of(signal).InverseSqrt()).Apply(signal)).Enumerate(),
        1e-4));

    [Fact]
    public void The_trace_of_the_logarithm_is_the_logarithm_of_the_determinant() => Signals.ForAll(signal =>
        Assert.Equal(Math.Log(Covariance.Of(signal).Determinant()), Covariance.Of(signal).Logarithm().Trace(), 1e-8));

    [Fact]
    public void Vectorising_keeps_the_norm() => Signals.ForAll(signal =>
        Assert.Equal(Covariance.Of(signal).FrobeniusNorm(), Math.Sqrt(Covariance.Of(signal).Vectorise().Sum(x => x * x)), 1e-8));

    [Fact]
    public void Flat_and_duplicated_channels_give_a_finite_signature()
    {
        var channel = Seeded.Noise(375, 1);
        Assert.All(new Signature(3, 125).Of(new Segment(3, [.. channel, .. channel, .. new float[375]])), x => Assert.True(double.IsFinite(x)));
        Assert.All(new Signature(3, 125).Of(Segment.Zeros(3, 375)), x => Assert.True(double.IsFinite(x)));
    }
}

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
        Covariance.Of(new SpatialFilter(Covariance.Of(signal).Power(-0.5)).Apply(signal)).Enumerate(),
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
        var signature = new Signature([0, 1, 2], 125);
        Segment[] signals = [new(3, [.. channel, .. channel, .. new float[375]]), Segment.Zeros(3, 375)];
        Assert.All(signals.SelectMany(signal => signature.Spatial(signal).Concat(signature.Spectral(signal))), x =>
            Assert.True(double.IsFinite(x)));
    }

    [Fact]
    public void The_filter_bank_puts_a_rhythms_power_into_its_band()
    {
        var rhythm = new Segment(1, [.. Enumerable.Range(0, 200).Select(t => 4 * MathF.Sin(2 * MathF.PI * 10 * t / 125 + 1))]);
        Close.To([0, 8, 0, 0], new FilterBank(125, [0], Band.Classic).Covariances(rhythm).Select(band => band[0, 0]), 1e-4);
    }

    [Fact]
    public void Alignment_whitens_in_every_band_and_shrugs_off_an_artefact()
    {
        var mix = new SpatialFilter(Matrix<double>.Build.DenseOfArray(new double[,] { { 30, 10 }, { 5, 12 } }));
        var alignment = Enumerable.Range(0, 300).Aggregate(
            new Alignment(new AlignmentRule(Whitens: true, MemoryBlocks: 300, new FilterBank(125, [0, 1], [new Band(8, 30)]))),
            (sofar, seed) => sofar.Add(
                seed == 150 ? new Segment(2, Seeded.Noise(250, seed, 5000)) : mix.Apply(new Segment(2, Seeded.Noise(250, seed)))));
        var later = mix.Apply(new Segment(2, Seeded.Noise(5000, 1)));
        Close.To([1, 0, 0, 1], Covariance.Of(alignment.Apply(later)).Enumerate(), 0.15);
        Close.To([1, 0, 0, 1], alignment.RecentredCovariances(later)[0].Enumerate(), 0.15);
    }
}

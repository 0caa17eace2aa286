using System.Collections.Concurrent;
using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace OnlineBci.Streaming.Signal;

/// <summary>From the low frequency up to, and not including, the high one.</summary>
public readonly record struct Band(double LowHz, double HighHz)
{
    /// <summary>Theta, mu, low beta and high beta.</summary>
    public static IReadOnlyList<Band> Classic { get; } = Between(4, 8, 13, 20, 30);

    public static Band[] Between(params double[] edgesHz) => [.. edgesHz.Zip(edgesHz.Skip(1), (low, high) => new Band(low, high))];
}

/// <summary>
/// Splits chosen channels of a segment into bands by its Fourier coefficients. That needs no state and adds no delay,
/// so a window gives the same answer wherever it came from. Safe for any number of threads.
/// </summary>
public sealed class FilterBank(double rateHz, IReadOnlyList<int> channels, IReadOnlyList<Band> bands, double taper = 0)
{
    private readonly ConcurrentDictionary<int, float[][][]> _wavesByLength = new();

    public IReadOnlyList<Band> Bands => bands;

    public IReadOnlyList<int> Channels => channels;

    /// <summary>For each band, the coefficients of each channel, scaled so that their mean square is the power in the band.</summary>
    public Segment[] Split(Segment signal) => Array.ConvertAll(_wavesByLength.GetOrAdd(signal.Length, Waves), waves =>
    {
        var band = Segment.Zeros(channels.Count, waves.Length);
        for (var c = 0; c < channels.Count; c++)
        {
            for (var k = 0; k < waves.Length; k++)
            {
                band[c][k] = TensorPrimitives.Dot(signal[channels[c]], waves[k]);
            }
        }

        return band;
    });

    public Matrix<double>[] Covariances(Segment signal) => Array.ConvertAll(Split(signal), Covariance.Of);

    /// <summary>The Fourier bins that make up a band, in a segment of this length.</summary>
    public (int First, int Count) BinsOf(Band band, int length)
    {
        return (Bin(band.LowHz), Math.Max(1, Bin(band.HighHz) - Bin(band.LowHz)));

        int Bin(double hz) => (int)Math.Ceiling(hz * length / rateHz - 1e-9);
    }

    private float[][][] Waves(int length)
    {
        var window = taper > 0 ? MathNet.Numerics.Window.Tukey(length, taper) : [.. Enumerable.Repeat(1.0, length)];
        return [.. bands.Select(band =>
        {
            var (first, count) = BinsOf(band, length);
            var bins = Enumerable.Range(first, count).ToArray();
            var scale = 2 * Math.Sqrt(bins.Length) / length;
            return bins.SelectMany(k => new[] { Math.Cos, Math.Sin }.Select(wave =>
                window.Select((weight, t) => (float)(scale * weight * wave(2 * Math.PI * k * t / length))).ToArray())).ToArray();
        })];
    }
}

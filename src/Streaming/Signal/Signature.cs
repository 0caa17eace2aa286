using System.Numerics.Tensors;

namespace OnlineBci.Streaming.Signal;

/// <summary>What tells one head from another, whatever it imagines. Both parts are of the unaligned signal.</summary>
public sealed class Signature(IReadOnlyList<int> channels, double rateHz)
{
    private const double Shrinkage = 0.001;
    private const double Taper = 0.25;
    private const int ChannelGroups = 3;
    private const double PowerFloor = 1e-24;

    private readonly FilterBank _bands = new(rateHz, channels, Band.Classic, Taper);
    private readonly FilterBank _fineBands =
        new(rateHz, channels, Band.Between(4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 16, 18, 20, 22, 24, 26, 28, 30), Taper);

    public int SpatialLength => _bands.Bands.Count * channels.Count * (channels.Count + 1) / 2;

    public int WholeLength => SpatialLength + _fineBands.Bands.Count * Groups.Count();

    private IEnumerable<int[]> Groups => Enumerable.Range(0, channels.Count).Chunk((channels.Count + ChannelGroups - 1) / ChannelGroups);

    /// <summary>The spatial part, which shift detection watches, and both parts together, by which people are recognised.</summary>
    public (double[] Spatial, double[] Whole) Of(Segment signal)
    {
        var spatial = Spatial(signal);
        return (spatial, [.. spatial, .. Spectral(signal)]);
    }

    /// <summary>The matrix logarithm of the covariance in four bands.</summary>
    internal double[] Spatial(Segment signal) =>
        [.. _bands.Covariances(signal).SelectMany(covariance => covariance.Shrink(Shrinkage).Logarithm().Vectorise())];

    /// <summary>
    /// The shape of the log spectrum, with its personal alpha peak, in three groups of channels. With few electrodes it tells people
    /// apart where the covariance cannot; with many, muscle noise would dominate if each had a say.
    /// </summary>
    internal double[] Spectral(Segment signal)
    {
        var bands = _fineBands.Split(signal);
        return [.. Groups.SelectMany(group =>
        {
            var levels = Array.ConvertAll(bands, band =>
                group.Average(c => Math.Log(TensorPrimitives.SumOfSquares<float>(band[c]) / band.Length + PowerFloor)));
            var mean = levels.Average();
            return levels.Select(level => level - mean);
        })];
    }
}

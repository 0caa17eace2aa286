namespace OnlineBci.Streaming.Signal;

/// <summary>
/// What tells one head from another, whatever it imagines: the matrix logarithm of the unaligned covariance in four bands.
/// The band filters run on across calls, so feed consecutive stretches.
/// </summary>
public sealed class Signature(int channels, double rateHz)
{
    private const int BandOrder = 3;
    private const double Shrinkage = 0.001;
    private static readonly (double Low, double High)[] Bands = [(4, 8), (8, 13), (13, 20), (20, 30)];

    private readonly CausalFilter[] _filters =
        [.. Bands.Select(band => new CausalFilter(FilterDesign.BandPass(BandOrder, band.Low, band.High, rateHz), channels))];

    public double[] Of(Segment signal) =>
        [.. _filters.SelectMany(filter => Covariance.Of(Filtered(signal, filter)).Shrink(Shrinkage).Logarithm().Vectorise())];

    private Segment Filtered(Segment signal, CausalFilter filter)
    {
        var filtered = Segment.Zeros(channels, signal.Length);
        var sample = new double[channels];
        for (var t = 0; t < signal.Length; t++)
        {
            for (var c = 0; c < channels; c++)
            {
                sample[c] = signal[c][t];
            }

            filter.Apply(sample);
            for (var c = 0; c < channels; c++)
            {
                filtered[c][t] = (float)sample[c];
            }
        }

        return filtered;
    }
}

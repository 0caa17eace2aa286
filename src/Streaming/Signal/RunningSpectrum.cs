using System.Numerics.Tensors;
using OnlineBci.Streaming.Numerics;

namespace OnlineBci.Streaming.Signal;

/// <summary>
/// The Fourier coefficients of mixes of channels over a history's newest window, kept up to date from the samples that have entered and
/// left it. Their phase is counted from the last rebuild and not from the window's start, which no power and no covariance can tell.
/// </summary>
public sealed class RunningSpectrum
{
    // Rounding adds up with every update, and stays behind when a large artefact has left the window. A rebuild clears both.
    private const int UpdatesPerRebuild = 128;
    private const float MostEnergyLost = 300;

    private readonly float[] _samples;
    private readonly Grid _mixed;
    private long _origin;
    private long _end = long.MinValue / 2;
    private int _updates;
    private float _energy;
    private float _peakEnergy;

    public RunningSpectrum(int channels, int mixes, int window, int firstBin, int bins)
    {
        FirstBin = firstBin;
        (Mixes, Waves, Coefficients) = (new Grid(channels, mixes), new Grid(window, 2 * bins), new Grid(2 * bins, mixes));
        (_samples, _mixed) = (new float[(window + Product.TileRows) * channels], new Grid(window, mixes));
        for (var t = 0; t < window; t++)
        {
            for (var bin = 0; bin < bins; bin++)
            {
                var (sine, cosine) = Math.SinCos(2 * Math.PI * ((long)(firstBin + bin) * t % window) / window);
                (Waves[t, 2 * bin], Waves[t, 2 * bin + 1]) = ((float)cosine, (float)sine);
            }
        }
    }

    public int FirstBin { get; }

    /// <summary>[channels, mixes], for the caller to fill. After a change, call <see cref="Forget"/>.</summary>
    public Grid Mixes { get; }

    /// <summary>[samples, coefficients]: each bin's cosine and sine.</summary>
    public Grid Waves { get; }

    /// <summary>[coefficients, mixes].</summary>
    public Grid Coefficients { get; }

    private int Window => Waves.Rows;

    private int Channels => Mixes.Rows;

    public int RowOf(int bin) => 2 * (bin - FirstBin);

    /// <summary>The next call of <see cref="Follow"/> starts from the whole window.</summary>
    public void Forget() => _updates = UpdatesPerRebuild;

    /// <summary>The history must hold a window, and be the same one every time.</summary>
    public void Follow(SignalHistory history)
    {
        var canSlide = history.Count - _end < Window / 2 && _end - Window >= history.Oldest && ++_updates < UpdatesPerRebuild;
        while (canSlide && _end < history.Count)
        {
            Slide(history);
        }

        if (!canSlide || !(_energy * MostEnergyLost >= _peakEnergy && float.IsFinite(_energy)))
        {
            Rebuild(history);
        }
    }

    // A sample leaves in the phase in which its successor enters, because the waves repeat with the window.
    private void Slide(SignalHistory history)
    {
        var phase = (int)((_end - _origin) % Window);
        var entering = history.Run(_end, (int)Math.Min(history.Count - _end, Window - phase));
        var leaving = history.Run(_end - Window, entering.Length / Channels);
        var count = leaving.Length / Channels;
        TensorPrimitives.Subtract(entering[..leaving.Length], leaving, _samples);
        _energy += TensorPrimitives.SumOfSquares(entering[..leaving.Length]);
        _peakEnergy = Math.Max(_peakEnergy, _energy);
        _energy -= TensorPrimitives.SumOfSquares(leaving);

        Product.Of(_samples, count, Mixes, _mixed);
        Product.OfTransposed(Waves, phase, count, _mixed, Coefficients, keep: 1);
        _end += count;
    }

    private void Rebuild(SignalHistory history)
    {
        (_origin, _end, _updates) = (history.Count - Window, history.Count, 0);
        var first = history.Run(_origin, Window);
        first.CopyTo(_samples);
        history.Run(_origin + first.Length / Channels, Window - first.Length / Channels).CopyTo(_samples.AsSpan(first.Length));
        Product.Of(_samples, Window, Mixes, _mixed);
        Product.OfTransposed(Waves, 0, Window, _mixed, Coefficients);
        _energy = _peakEnergy = TensorPrimitives.SumOfSquares<float>(_samples.AsSpan(0, Window * Channels));
    }
}

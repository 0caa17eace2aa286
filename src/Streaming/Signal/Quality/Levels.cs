namespace OnlineBci.Streaming.Signal.Quality;

/// <summary>Each channel's mean square over its last few ticks, and what that usually is.</summary>
internal sealed class Levels(int channels, int ticks, int samplesPerTick)
{
    // Keeps the logarithm of silence finite.
    private const double Floor = 1e-40;

    private readonly double[] _sums = new double[ticks * channels];
    private int _tick;

    public double[] Present { get; } = new double[channels];

    public double[] Usual { get; } = new double[channels];

    /// <summary>Where to add the squares of the tick that is running.</summary>
    public Span<double> Sums => _sums.AsSpan(_tick * channels, channels);

    /// <summary>The lower one of an even number, so that of two channels the quiet one is the measure.</summary>
    public static double Median(ReadOnlySpan<double> values, Span<double> scratch)
    {
        values.CopyTo(scratch);
        scratch.Sort();
        return scratch[(scratch.Length - 1) / 2];
    }

    public void EndTick()
    {
        Array.Fill(Present, Floor);
        for (var tick = 0; tick < ticks; tick++)
        {
            System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(
                _sums.AsSpan(tick * channels, channels), 1.0 / (ticks * samplesPerTick), Present, Present);
        }

        _tick = (_tick + 1) % ticks;
        Sums.Clear();
    }

    public double Ratio(int channel) => Present[channel] / Usual[channel];

    /// <summary>A geometric mean, which a burst hardly moves.</summary>
    public void Accustom(int channel, double weight) =>
        Usual[channel] = weight == 1 ? Present[channel] : Usual[channel] * Math.Pow(Ratio(channel), weight);
}

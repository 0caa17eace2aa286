namespace OnlineBci.Streaming.Signal.Quality;

/// <summary>Finds the faults that filtering would hide: a channel that is stuck, and one that drowns in hum.</summary>
internal sealed class RawWatch(int channels, double rateHz)
{
    private const double StuckSeconds = 0.1;
    private const double RoughnessSeconds = 0.1;

    // Of amplitudes. Hum differs tenfold between electrodes that all work.
    private const double LooseRatio = 50;

    private readonly int _stuckSamples = Math.Max(12, (int)(StuckSeconds * rateHz));
    private readonly int _roughnessSamples = Math.Max(12, (int)(RoughnessSeconds * rateHz));
    private readonly double[] _previous = new double[channels];
    private readonly long[] _changedAt = new long[channels];
    private readonly double[] _roughness = new double[channels];
    private readonly double[] _scratch = new double[channels];
    private readonly bool[] _isFaulty = new bool[channels];
    private long _samples;
    private SignalFault? _stuck;
    private SignalFault? _loose;

    public SignalFault? Observe(ReadOnlySpan<double> sample, bool followsBreak)
    {
        _samples++;
        for (var c = 0; c < sample.Length; c++)
        {
            var step = sample[c] - _previous[c];
            _changedAt[c] = step == 0 ? _changedAt[c] : _samples;
            _roughness[c] += followsBreak ? 0 : step * step;
            _isFaulty[c] = _samples - _changedAt[c] >= _stuckSamples;
        }

        sample.CopyTo(_previous);
        _stuck = SignalFault.Of(FaultKind.Flat, _isFaulty, _stuck);
        if (_samples % _roughnessSamples == 0)
        {
            FindLoose();
        }

        return _stuck ?? _loose;
    }

    private void FindLoose()
    {
        var typical = Levels.Median(_roughness, _scratch);
        for (var c = 0; c < channels; c++)
        {
            _isFaulty[c] = typical > 0 && _roughness[c] > LooseRatio * LooseRatio * typical;
        }

        _loose = SignalFault.Of(FaultKind.Loose, _isFaulty, _loose);
        Array.Clear(_roughness);
    }
}

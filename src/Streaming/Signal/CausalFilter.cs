namespace OnlineBci.Streaming.Signal;

/// <summary>
/// Runs a cascade of sections over many channels, a sample at a time, in transposed direct form II. It starts as if the
/// first sample had been there for ever (SciPy's <c>sosfilt_zi</c>), so an amplifier's offset does not make it ring.
/// </summary>
public sealed class CausalFilter(IReadOnlyList<Biquad> cascade, int channels)
{
    private readonly Biquad[] _sections = [.. cascade];
    private readonly (double First, double Second)[] _state = new (double, double)[cascade.Count * channels];
    private bool _started;

    public void Restart() => _started = false;

    /// <summary>Replaces one sample of every channel by its filtered value.</summary>
    public void Apply(Span<double> sample)
    {
        for (var s = 0; s < _sections.Length; s++)
        {
            var (b0, b1, b2, a1, a2) = _sections[s];
            var state = _state.AsSpan(s * channels, channels);
            for (var c = 0; c < state.Length; c++)
            {
                var input = sample[c];
                var output = _started ? b0 * input + state[c].First : input * (b0 + b1 + b2) / (1 + a1 + a2);
                var second = b2 * input - a2 * output;
                state[c] = (b1 * input - a1 * output + (_started ? state[c].Second : second), second);
                sample[c] = output;
            }
        }

        _started = true;
    }
}

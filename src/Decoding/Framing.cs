using OnlineBci.Streaming.Signal;

namespace OnlineBci.Decoding;

/// <summary>The timing settings in samples at the model's rate.</summary>
internal sealed class Framing(TimingSettings timing, SignalSettings signal)
{
    public int Window { get; } = signal.Samples(timing.WindowSeconds);

    public int DecisionStep { get; } = Math.Max(1, signal.Samples(timing.DecisionSeconds));

    public int Stride { get; } = Math.Max(1, signal.Samples(timing.StrideSeconds));

    public int Second { get; } = signal.Samples(1);

    public int TrialStart { get; } = signal.Samples(timing.TrialStartSeconds);

    // From the length, so that rounding both ends cannot cost the last window.
    public int TrialEnd => TrialStart + Math.Max(Window, signal.Samples(timing.TrialEndSeconds - timing.TrialStartSeconds));

    public int RestAfter => Math.Max(TrialEnd, signal.Samples(timing.RestAfterSeconds));

    /// <summary>Whether a decision is due with the newest sample.</summary>
    public bool EndsDecision(SignalHistory history) => history.Unbroken >= Window && (history.Unbroken - Window) % DecisionStep == 0;

    public Segment[] WindowsOf(Segment signal) =>
        [.. Enumerable.Range(0, (signal.Length - Window) / Stride + 1).Select(i => signal.Slice(i * Stride, Window))];
}

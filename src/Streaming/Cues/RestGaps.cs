using OnlineBci.Streaming.Signal;

namespace OnlineBci.Streaming.Cues;

/// <summary>
/// Makes trials of rest out of the gaps between cues, for programs that do not cue it. A gap counts only once the next cue has closed
/// it, and only a short one: without cues a person may be driving.
/// </summary>
/// <param name="after">Samples from a cue until the person has stopped imagining.</param>
/// <param name="start">Samples from a cue to the start of its trial.</param>
/// <param name="shortest">The fewest samples that make a trial.</param>
public sealed class RestGaps(SignalHistory history, int restClass, int after, int start, int shortest, double rateHz)
{
    private const double MaxCueSpacingSeconds = 20;

    private long? _lastCueAt;
    private double _otherMovementTime = double.NaN;
    private bool _isRestCued;

    /// <summary>Something was cued that is not among the classes, so the gap that holds it is no rest.</summary>
    public void Exclude(double time) => _otherMovementTime = time;

    /// <summary>The rest that came before a cue, if there was enough. Call for every outcome, in order.</summary>
    public Trial? Before(CueOutcome outcome)
    {
        var previous = _lastCueAt;
        _lastCueAt = (outcome as Trial)?.Start - start;
        _isRestCued |= outcome.Cue.Class == restClass;
        if (_isRestCued || (previous, _lastCueAt) is not (long from, long to) || from < history.Oldest
            || to - from > MaxCueSpacingSeconds * rateHz || history.PieceStartOf(to) > from
            || (_otherMovementTime > history.TimeOf(from) && _otherMovementTime < history.TimeOf(to) + MaxCueSpacingSeconds))
        {
            return null;
        }

        var length = (int)Math.Min(to - from - after, ((Trial)outcome).Signal.Length);
        return length >= shortest
            ? new Trial(new Cue(history.TimeOf(to - length), restClass), to - length, history.Copy(to - length, length))
            : null;
    }
}

using System.Numerics.Tensors;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Streaming.Cues;

public sealed record Cue(double Time, int Class);

/// <summary>What became of a cue.</summary>
public abstract record CueOutcome(Cue Cue);

/// <summary>The EEG that a cue labels. <paramref name="Start"/> is the index of its first sample in the history.</summary>
public sealed record Trial(Cue Cue, long Start, Segment Signal) : CueOutcome(Cue);

public sealed record DiscardedCue(Cue Cue, string Reason) : CueOutcome(Cue);

/// <summary>
/// Pairs cues with their samples, whichever arrives first. A cue's time only locates its sample; from there the trial is
/// counted in samples, so a recording played at any speed gives the same trials.
/// </summary>
/// <param name="start">Samples from a cue to the start of its trial.</param>
/// <param name="end">Samples from a cue to the end of its trial.</param>
public sealed class TrialCutter(SignalHistory history, int start, int end, double rateHz)
{
    private const int MaxWaiting = 1024;
    private const double MaxSecondsAhead = 600;
    private const double SameCueSeconds = 0.1;
    private const double SamePower = 0.02;

    // Graz recordings put the rejection at the start of a trial, up to 3 s before its cue.
    private const double RejectionLeadSeconds = 3.25;

    // Rounding must not push a cue that is stamped like a sample on to the next one.
    private const double Tolerance = 1e-6;

    private readonly List<Cue> _waiting = [];
    private readonly List<double> _rejections = [];
    private readonly Queue<(Cue Cue, float Power)> _cut = new();
    private (long At, int Class) _lastCut = (long.MinValue / 2, -1);

    public void Add(Cue cue) => _waiting.Insert(_waiting.FindLastIndex(earlier => earlier.Time <= cue.Time) + 1, cue);

    /// <summary>Rejects the trial that is running at that time, or else the one that is about to be cued.</summary>
    public void Reject(double time)
    {
        _rejections.Add(time);
        _rejections.RemoveRange(0, Math.Max(0, _rejections.Count - MaxWaiting));
    }

    /// <summary>The next cue whose fate is known, if any. Ask until there is none, after each sample and each cue.</summary>
    public CueOutcome? Next()
    {
        while (_waiting.Count > 0)
        {
            var cue = _waiting[0];
            if (Misplacement(cue) is { } misplaced)
            {
                _waiting.Remove(misplaced.Cue);
                return misplaced;
            }

            // The usual case, which needs no search: the cue's trial cannot be complete while its last part is before the cue.
            if (history.Count - end >= history.Oldest && history.TimeOf(history.Count - end) < cue.Time - Tolerance)
            {
                return null;
            }

            var at = SampleAt(cue.Time);
            if (history.Count < at + end)
            {
                return null;
            }

            _waiting.RemoveAt(0);
            if (!Repeats(cue, at, _lastCut))
            {
                return Cut(cue, at);
            }
        }

        return null;
    }

    private DiscardedCue? Misplacement(Cue first)
    {
        var last = _waiting[^1];
        if (_waiting.Count > MaxWaiting)
        {
            return new DiscardedCue(first, $"{MaxWaiting} later cues are waiting for their EEG");
        }

        return history.Count == 0 ? null
            : last.Time - history.NewestTime > MaxSecondsAhead ? OffClock(last, "ahead of")
            : history.TimeOf(history.Oldest) - first.Time > MaxSecondsAhead ? OffClock(first, "behind")
            : null;

        DiscardedCue OffClock(Cue cue, string side) => new(cue,
            $"it is stamped {Math.Abs(cue.Time - history.NewestTime):F1} s {side} the EEG; stamp both streams with the LSL clock");
    }

    private CueOutcome Cut(Cue cue, long at)
    {
        var overlapsLast = at + start < _lastCut.At + end;
        var rejected = _rejections.RemoveAll(time => Rejects(time, at)) > 0;
        var interrupted = _waiting.Exists(next => SampleAt(next.Time) < at + end && !Repeats(next, SampleAt(next.Time), (at, cue.Class)));
        var reason = MissesSamples(cue, at) ? "its EEG is missing, has a gap, or ends before timing.trial_end_seconds"
            : rejected ? "a marker rejected its trial"
            : interrupted ? "the next cue came before its trial ended"
            : overlapsLast ? "it came after a later or overlapping trial had been learned"
            : null;
        if (reason is not null)
        {
            _waiting.RemoveAll(next => Repeats(next, SampleAt(next.Time), (at, cue.Class)));
            return new DiscardedCue(cue, reason);
        }

        _lastCut = (at, cue.Class);
        var trial = new Trial(cue, at + start, history.Copy(at + start, end - start));
        return WasCutBefore(trial) ? new DiscardedCue(cue, "it was sent again, with the same EEG") : trial;
    }

    // A sender that repeats a long stretch looks like one whose clock was reset. Only the content tells them apart.
    private bool WasCutBefore(Trial trial)
    {
        var power = TensorPrimitives.SumOfSquares<float>(trial.Signal.Values);
        var wasCut = _cut.Any(earlier =>
            earlier.Cue.Class == trial.Cue.Class && Math.Abs(earlier.Cue.Time - trial.Cue.Time) < SameCueSeconds
            && Math.Abs(earlier.Power - power) <= SamePower * power);
        _cut.EnqueueWithin(MaxWaiting, (trial.Cue, power));
        return wasCut;
    }

    private bool Rejects(double time, long cueAt) =>
        SampleAt(time) is var at && at < cueAt + end && at >= cueAt - RejectionLeadSeconds * rateHz;

    private bool MissesSamples(Cue cue, long at) =>
        history.PieceStartOf(at + end - 1) > at || history.TimeOf(at) - cue.Time > SameCueSeconds;

    private bool Repeats(Cue cue, long at, (long At, int Class) other) =>
        cue.Class == other.Class && Math.Abs(at - other.At) <= SameCueSeconds * rateHz;

    private long SampleAt(double time) => history.FirstAtOrAfter(time - Tolerance);
}

using MathNet.Numerics.Distributions;

namespace OnlineBci.Decoding.Control;

/// <summary>How a trial was predicted before it was learned.</summary>
/// <param name="Movement">The likeliest class other than rest.</param>
internal readonly record struct ScoredTrial(int Cue, int Predicted, int Movement);

/// <summary>Whether a person may drive. <paramref name="Hazard"/> is null if so.</summary>
internal sealed record Standing(StopReason? Hazard, string Detail);

/// <summary>A person's latest outcomes, oldest first. Immutable.</summary>
internal sealed record TrackRecord(ScoredTrial[] Outcomes)
{
    public const int MaxOutcomes = 1000;

    private const int LeastPerClass = 3;

    public static TrackRecord Empty { get; } = new([]);

    public TrackRecord Add(params IEnumerable<ScoredTrial> more) => new([.. Outcomes.Concat(more).TakeLast(MaxOutcomes)]);

    public Standing Judge(ControlSettings settings, IReadOnlyList<string> classes, int? rest)
    {
        var movements = Outcomes.Where(outcome => outcome.Cue != rest).ToList();
        if (movements.Count < settings.CalibrationTrials)
        {
            return new Standing(
                StopReason.NotCalibrated, $"{movements.Count} of the {settings.CalibrationTrials} trials of calibration are done");
        }

        if (classes.Where((_, k) => Outcomes.Count(outcome => outcome.Cue == k) < LeastPerClass).ToList() is { Count: > 0 } untaught)
        {
            return new Standing(StopReason.NotCalibrated, $"calibration needs {LeastPerClass} trials of {string.Join(", ", untaught)}");
        }

        // Telling rest from movement must not hide that left and right are a toss-up.
        return Shortfall(settings, "trials", Outcomes.Select(outcome => (outcome.Cue, outcome.Predicted)), rest is null ? 1 : 2)
            ?? (rest is not null && classes.Count > 2
                ? Shortfall(settings, "movements", movements.Select(outcome => (outcome.Cue, outcome.Movement)), 1)
                : null)
            ?? new Standing(null, "calibrated");
    }

    /// <summary>
    /// A one-sided binomial test. Chance is how often cues and predictions would agree if they were unrelated, as in Cohen's kappa, so
    /// always answering the commonest class earns nothing.
    /// </summary>
    private static Standing? Shortfall(ControlSettings settings, string what, IEnumerable<(int Cue, int Predicted)> all, int windows)
    {
        var recent = all.TakeLast(windows * settings.RecentTrials).ToList();
        var right = recent.Count(trial => trial.Cue == trial.Predicted);
        var chance = recent.Sum(trial => recent.Count(other => other.Cue == trial.Predicted)) / Math.Pow(recent.Count, 2);
        return right > 0 && chance < 1 && 1 - Binomial.CDF(chance, recent.Count, right - 1) <= settings.Significance
            ? null
            : new Standing(
                StopReason.LowAccuracy, $"{right} of the last {recent.Count} {what} were right, which is not clearly above chance");
    }
}

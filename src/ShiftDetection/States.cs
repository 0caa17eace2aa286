namespace OnlineBci.ShiftDetection;

/// <summary>All that a <see cref="Gallery"/> knows. The arrays are copies.</summary>
public sealed record GalleryState(double[] Variance, int VarianceSteps, IReadOnlyList<VisitState> Visits);

public sealed record VisitState(int Person, double[] Mean, int Steps, bool IsOpen);

/// <summary>All that a <see cref="ShiftDetector"/> has seen. The arrays are copies.</summary>
public sealed record DetectorState(int StepsSinceChange, PriorState Prior, IReadOnlyList<RunState> Runs);

public sealed record PriorState(int Steps, double[] Mean, double[] Previous, double[] Variance);

/// <param name="Members">How many of its observations it has learned from.</param>
public sealed record RunState(int Length, double LogProbability, int Members, double[] Mean, double[] Beta);

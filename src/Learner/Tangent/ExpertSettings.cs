namespace OnlineBci.Learner.Tangent;

/// <summary>The priors of the tangent-space expert. Variances are those of a logit, for features of unit length.</summary>
public sealed record ExpertSettings
{
    public bool Enabled { get; init; } = true;

    /// <summary>Of the weights that everyone shares.</summary>
    public double SharedVariance { get; init; } = 0.5;

    /// <summary>The length of the shared weights before any trial, along the textbook pattern of the two hands.</summary>
    public double Physiology { get; init; } = 1;

    /// <summary>Of each person's offset.</summary>
    public double OwnVariance { get; init; } = 1;

    /// <summary>How far the shared weights for left and right may be from mirror images: 0 not at all, 1 freely.</summary>
    public double SharedAsymmetry { get; init; } = 0.1;

    public double OwnAsymmetry { get; init; } = 0.3;

    /// <summary>The weight of the entries between channels, which are many and noisy, beside the channels' own powers.</summary>
    public double CrossWeight { get; init; } = 0.35;

    /// <summary>Of a recentred covariance towards the identity. A window has fewer degrees of freedom than a cap has channels.</summary>
    public double Shrinkage { get; init; } = 0.1;
}

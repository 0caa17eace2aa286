namespace OnlineBci.Streaming.Signal.Quality;

/// <summary>Ratios are of amplitudes, over a quarter of a second, to the channel's own usual one.</summary>
public sealed record QualitySettings
{
    public double ArtefactRatio { get; init; } = 10;

    public double MuscleRatio { get; init; } = 4;

    /// <summary>Root mean square in the pass band. It holds only for channels that name their unit.</summary>
    public double MaxMicrovolts { get; init; } = 500;
}

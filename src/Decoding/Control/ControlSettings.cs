namespace OnlineBci.Decoding.Control;

public sealed record ControlSettings
{
    /// <summary>How quickly the evidence follows the probabilities.</summary>
    public double TimeConstantSeconds { get; init; } = 0.4;

    /// <summary>The evidence at which a command starts.</summary>
    public double Threshold { get; init; } = 0.75;

    /// <summary>How far below the threshold the evidence must fall for a command to end.</summary>
    public double Hysteresis { get; init; } = 0.1;

    /// <summary>How long the evidence must stay at the threshold before a command starts.</summary>
    public double DwellSeconds { get; init; } = 0.3;

    /// <summary>The least time from the end of one command to the start of the next.</summary>
    public double RefractorySeconds { get; init; } = 0.5;

    /// <summary>How many scored trials of movements a person needs before they count as calibrated.</summary>
    public int CalibrationTrials { get; init; } = 20;

    /// <summary>How many of a person's latest trials show their accuracy.</summary>
    public int RecentTrials { get; init; } = 40;

    /// <summary>Accuracy is clearly above chance if guessing would do as well at most this often.</summary>
    public double Significance { get; init; } = 0.01;

    /// <summary>How long after it was due the next EEG may take.</summary>
    public double SilenceSeconds { get; init; } = 0.2;

    /// <summary>The oldest that the EEG behind a command may be, beyond the length of the amplifier's bursts.</summary>
    public double MaxLagSeconds { get; init; } = 0.5;
}

using OnlineBci.Streaming.Signal.Quality;

namespace OnlineBci.Streaming.Signal;

/// <summary>How raw EEG is conditioned.</summary>
public sealed record SignalSettings
{
    /// <summary>Labels of the channels to decode; empty for every EEG channel.</summary>
    public IReadOnlyList<string> Channels { get; init; } = [];

    public double LowHz { get; init; } = 4;

    public double HighHz { get; init; } = 36;

    /// <summary>Both mains frequencies by default, so that nobody has to say where they are.</summary>
    public IReadOnlyList<double> NotchHz { get; init; } = [50, 60];

    /// <summary>The rate that the model works at, whatever the amplifier's.</summary>
    public double RateHz { get; init; } = 125;

    public QualitySettings Quality { get; init; } = new();

    public int Samples(double seconds) => (int)Math.Round(seconds * RateHz);
}

namespace OnlineBci.Recordings.Simulation;

/// <summary>A simulated session. Classes are among left_hand, right_hand, feet and tongue.</summary>
public sealed record Scenario
{
    public required double RateHz { get; init; }

    public required IReadOnlyList<string> Classes { get; init; }

    public required int TrialsPerPerson { get; init; }

    public required double ImagerySeconds { get; init; }

    public required double RestSeconds { get; init; }

    /// <summary>The fraction by which imagery lowers the amplitude of the mu and beta rhythms of its patch of cortex.</summary>
    public required double Desynchronisation { get; init; }

    public required double BlinksPerMinute { get; init; }

    public required double MainsHz { get; init; }

    public double TrialSeconds => RestSeconds + ImagerySeconds;

    public static Scenario Demo { get; } = ReplayData.Parse<Scenario>(ReplayData.Find("scenarios", "demo")!, "demo scenario");
}

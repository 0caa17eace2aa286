using OnlineBci.Learner.Ambm;

namespace OnlineBci.Learner;

/// <summary>A learner by name, with the settings that it starts from.</summary>
/// <param name="RateHz">The sampling rate that it is meant for.</param>
/// <param name="Aligns">Whether each person's signal is whitened for it, or only scaled.</param>
public sealed record LearnerProfile(string Name, double RateHz, bool Aligns, AmbmSettings Ambm)
{
    public ILearner Create(ModelShape shape, int seed) => new AmbmLearner(Ambm, shape, seed);
}

public static class Learners
{
    public static LearnerProfile Default { get; } = new("ambm", RateHz: 125, Aligns: true, new AmbmSettings());

    public static IReadOnlyList<LearnerProfile> All { get; } =
    [
        Default,
        new("ambm-paper", RateHz: 250, Aligns: false, AmbmSettings.Paper),
    ];
}

using OnlineBci.Recordings;

namespace OnlineBci.Decoding.Evaluation;

/// <summary>One person's recordings: those to learn from, in order, and those that are only ever scored.</summary>
public sealed record Subject(string Name, IReadOnlyList<IRecording> Learn, IReadOnlyList<IRecording> HeldOut)
{
    /// <summary>Held-out recordings in which they do nothing.</summary>
    public IReadOnlyList<IRecording> Rest { get; init; } = [];
}

public enum PeopleMode
{
    /// <summary>The decoder is told who wears the cap.</summary>
    Known,

    /// <summary>It has to notice changes, and to recognise whose each held-out recording is.</summary>
    Detect,
}

/// <summary>The paper's three orders of arrival.</summary>
public enum Ordering
{
    Name,

    /// <summary>The hardest to decode first.</summary>
    Ascending,
    Descending,
}

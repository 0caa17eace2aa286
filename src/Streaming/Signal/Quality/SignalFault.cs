namespace OnlineBci.Streaming.Signal.Quality;

public enum FaultKind
{
    NotANumber,

    /// <summary>Stuck at one value, as when railed, or far weaker than EEG.</summary>
    Flat,

    /// <summary>Far more hum or noise than the other channels have.</summary>
    Loose,

    /// <summary>Far larger than usual: a movement, a pop, or an electrode that has come off.</summary>
    Artefact,

    /// <summary>Far more fast activity than usual, as in a jaw clench.</summary>
    Muscle,
}

/// <summary>Why a sample is not to be trusted. Channels are indices among the decoded ones.</summary>
public sealed record SignalFault(FaultKind Kind, IReadOnlyList<int> Channels)
{
    private const int Named = 8;

    /// <summary>Null if no channel has the fault.</summary>
    internal static SignalFault? Of(FaultKind kind, ReadOnlySpan<bool> isFaulty, SignalFault? previous)
    {
        var count = isFaulty.Count(true);
        var isUnchanged = previous?.Kind == kind && previous.Channels.Count == count;
        for (var i = 0; isUnchanged && i < count; i++)
        {
            isUnchanged = isFaulty[previous!.Channels[i]];
        }

        return count == 0 ? null
            : isUnchanged ? previous
            : new SignalFault(kind, [.. isFaulty.ToArray().Index().Where(channel => channel.Item).Select(channel => channel.Index)]);
    }

    public string Describe(IReadOnlyList<string> labels) =>
        Kind switch
        {
            FaultKind.NotANumber => "values that are not finite numbers",
            FaultKind.Flat => "a flat or railed signal",
            FaultKind.Loose => "the hum or noise of a loose electrode",
            FaultKind.Artefact => "a signal far larger than EEG",
            _ => "muscle activity",
        }
        + (Channels.Count == 0 ? " in the time stamps" : $" on {string.Join(", ", Channels.Take(Named).Select(c => labels[c]))}")
        + (Channels.Count > Named ? $" and {Channels.Count - Named} more" : "");
}

namespace OnlineBci.ShiftDetection;

/// <summary>Whose signatures these are, so far as one can tell yet.</summary>
/// <param name="Person">Null for a stranger.</param>
/// <param name="Nearest">The most alike of the known people, however far; null if nobody is known.</param>
/// <param name="IsSure">More signatures would hardly change the answer.</param>
/// <param name="IsSurelyAChange">Whoever it is, it is not the wearer.</param>
public readonly record struct Recognition(int? Person, int? Nearest, bool IsSure, bool IsSurelyAChange)
{
    /// <summary>After this many signatures the answer stands, however close it is.</summary>
    public const int MaxSteps = 20;

    // A cap that was only adjusted is likelier than a change to a look-alike.
    private const double WearersBenefit = 1.15;

    // The noise of a distance near the threshold, which falls with the number of signatures.
    private const double MarginAtOneStep = 0.8;

    /// <summary>A sequential test: clear cases are decided at once, and close ones wait for more signal.</summary>
    /// <param name="wearer">Who wore the cap before these signatures, if anyone.</param>
    public static Recognition Of(IReadOnlyList<double[]> signatures, Gallery gallery, int? wearer = null)
    {
        var (threshold, margin) = (gallery.Threshold(), signatures.Count >= MaxSteps ? 0 : MarginAtOneStep / signatures.Count);
        var people = gallery.Compare(signatures)
            .Select(likeness => likeness.Person == wearer ? likeness with { Distance = likeness.Distance / WearersBenefit } : likeness)
            .OrderBy(likeness => likeness.Distance)
            .ToList();
        if (people is not [var nearest, .. var others])
        {
            return new Recognition(null, null, IsSure: true, IsSurelyAChange: true);
        }

        var isKnown = nearest.Distance < threshold;
        var rival = others.Select(other => other.Distance).Append(threshold).Min();
        var isSure = isKnown ? rival - nearest.Distance >= margin : nearest.Distance - threshold >= margin;
        var wearerIsOut =
            people.TrueForAll(other => other.Person != wearer || other.Distance - Math.Min(threshold, nearest.Distance) > margin);
        return new Recognition(isKnown ? nearest.Person : null, nearest.Person, isSure, wearerIsOut);
    }
}

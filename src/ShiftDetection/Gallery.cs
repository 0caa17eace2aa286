using MathNet.Numerics.Statistics;

namespace OnlineBci.ShiftDetection;

/// <summary>How far some signatures are from one person. Around 0 they are as alike as sampling noise allows.</summary>
public readonly record struct Likeness(int Person, double Distance);

/// <summary>
/// The mean signature of each of everyone's visits, since a cap never sits the same way twice. Distances are mean squares in units
/// of how much a signature varies from one step to the next.
/// </summary>
public sealed class Gallery
{
    private const int MaxVisits = 8;
    private const int MemorySteps = 2000;
    private const double MaxDeviations = 2.5;
    private const double FirstVariance = 0.1;

    // Strangers are typically four times further apart than anyone's worst day is from their best.
    private const double ShareOfTypicalDistance = 0.25;
    private const double PriorPeople = 3;
    private const int PeopleCompared = 30;

    private readonly SortedDictionary<int, List<Visit>> _people = [];
    private double[] _variance = [];
    private int _varianceSteps;

    public bool Knows(int person) => _people.ContainsKey(person);

    /// <summary>Closes a person's visit; their next signature opens another.</summary>
    public void EndVisit(int person)
    {
        if (_people.TryGetValue(person, out var visits))
        {
            visits[^1].IsOpen = false;
        }
    }

    public void Add(int person, double[] signature)
    {
        _variance = _variance.Length > 0 ? _variance : Array.ConvertAll(signature, _ => FirstVariance);
        var visits = _people[person] = _people.GetValueOrDefault(person, []);
        if (visits is not [.., { IsOpen: true } visit])
        {
            visits.Add(new Visit([.. signature]));
            Trim(visits);
            return;
        }

        (visit.Steps, _varianceSteps) = (Math.Min(visit.Steps + 1, MemorySteps), Math.Min(_varianceSteps + 1, MemorySteps));
        for (var d = 0; d < signature.Length; d++)
        {
            var error = Clip(signature[d] - visit.Mean[d], d, leeway: 1.5);
            visit.Mean[d] += error / visit.Steps;
            _variance[d] =
                Math.Max(1e-4, _variance[d] + (error * error * (visit.Steps - 1) / visit.Steps - _variance[d]) / (_varianceSteps + 2));
        }
    }

    /// <summary>Everyone, nearest first.</summary>
    public List<Likeness> Compare(IReadOnlyList<double[]> signatures)
    {
        var probe = new Visit([.. _variance.Select((_, d) =>
            RobustMean([.. signatures.Select(signature => signature[d])], d))])
        { Steps = signatures.Count };
        return [.. _people
            .Select(person => new Likeness(person.Key, person.Value.Append(Overall(person.Value)).Min(visit => Distance(probe, visit))))
            .OrderBy(likeness => likeness.Distance)];
    }

    /// <summary>
    /// The distance beyond which signatures are someone else's. How far apart people lie depends on the montage, so it starts from a
    /// guess by the signature's size and moves to what the known people show.
    /// </summary>
    public double Threshold()
    {
        var guess = Math.Min(0.5, 0.25 * Math.Pow(_variance.Length / 75.0, 0.3));
        var people = _people.Values.Take(PeopleCompared).Select(Overall).ToList();
        var typical = people.Count < 2 ? 0 : people.SelectMany((a, i) => people.Take(i).Select(b => Distance(a, b))).Median();
        var others = Math.Max(0, people.Count - 1);
        return (PriorPeople * guess + others * ShareOfTypicalDistance * typical) / (PriorPeople + others);
    }

    public void Merge(int from, int into)
    {
        if (_people.Remove(from, out var visits))
        {
            Trim(_people[into] = [.. visits.Concat(_people.GetValueOrDefault(into, [])).OrderBy(visit => visit.IsOpen)]);
        }
    }

    public void Forget(int person) => _people.Remove(person);

    public GalleryState Save() => new(
        [.. _variance],
        _varianceSteps,
        [.. _people.SelectMany(person =>
            person.Value.Select(visit => new VisitState(person.Key, [.. visit.Mean], visit.Steps, visit.IsOpen)))]);

    public static Gallery Restore(GalleryState state)
    {
        var gallery = new Gallery { _variance = [.. state.Variance], _varianceSteps = state.VarianceSteps };
        foreach (var visits in state.Visits.GroupBy(visit => visit.Person))
        {
            gallery._people[visits.Key] = [.. visits.Select(visit =>
                new Visit([.. visit.Mean]) { Steps = visit.Steps, IsOpen = visit.IsOpen })];
        }

        return gallery;
    }

    public Gallery Copy() => Restore(Save());

    private static void Trim(List<Visit> visits) => visits.RemoveRange(0, Math.Max(0, visits.Count - MaxVisits));

    // Less what the two means would differ by if they were of the same source.
    private double Distance(Visit a, Visit b) =>
        _variance.Select((variance, d) => Math.Pow(a.Mean[d] - b.Mean[d], 2) / variance).Average() - 1.0 / a.Steps - 1.0 / b.Steps;

    private static Visit Overall(List<Visit> visits)
    {
        var steps = visits.Sum(visit => visit.Steps);
        return new Visit([.. visits[0].Mean.Select((_, d) => visits.Sum(visit => visit.Steps * visit.Mean[d]) / steps)]) { Steps = steps };
    }

    private double RobustMean(double[] values, int dimension)
    {
        var median = values.Median();
        return median + values.Average(value => Clip(value - median, dimension));
    }

    private double Clip(double error, int dimension, double leeway = 1)
    {
        var limit = leeway * MaxDeviations * Math.Sqrt(_variance[dimension]);
        return Math.Clamp(error, -limit, limit);
    }

    private sealed class Visit(double[] mean)
    {
        public double[] Mean => mean;

        public int Steps { get; set; } = 1;

        public bool IsOpen { get; set; } = true;
    }
}

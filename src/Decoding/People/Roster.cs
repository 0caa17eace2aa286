using OnlineBci.Learner;
using OnlineBci.Streaming;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Decoding.People;

/// <param name="Trials">How many of theirs have been learned.</param>
public sealed record PersonInfo(string Name, int Trials, bool Wearing);

/// <summary>Everyone who has worn the cap, as they were when they took it off. Names are compared without case.</summary>
internal sealed class Roster(Alignment blank)
{
    public const int MaxPeople = 1000;

    private readonly SortedDictionary<int, Wearer> _people = [];
    private readonly Dictionary<int, int> _trials = [];
    private int _lastNumber;
    private int _lastUnnamed;

    public IEnumerable<Wearer> Everyone => _people.Values;

    public bool IsFull => _people.Count >= MaxPeople;

    public Alignment Blank => blank;

    public Wearer this[int number] => _people[number];

    public Wearer? Find(string name) => Everyone.FirstOrDefault(wearer => wearer.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    public Wearer Require(string name) => Find(name)
        ?? throw new InputException(
            $"Nobody is called '{name}'. The people are {string.Join(", ", Everyone.Take(50).Select(each => each.Name))}.");

    /// <summary>Without a name they are called person-1, person-2, and so on. No such name is given twice.</summary>
    public Wearer Add(string? name)
    {
        while (name is null || Find(name) is not null)
        {
            name = $"person-{++_lastUnnamed}";
        }

        _lastNumber++;
        return _people[_lastNumber] = new Wearer(name, new Person(_lastNumber, blank));
    }

    public void Update(Wearer wearer) => _people[wearer.Number] = wearer;

    public void Remove(int number)
    {
        _people.Remove(number);
        _trials.Remove(number);
    }

    public int TrialsOf(int number) => _trials.GetValueOrDefault(number);

    public void CountTrials(int number, int more) => _trials[number] = TrialsOf(number) + more;
}

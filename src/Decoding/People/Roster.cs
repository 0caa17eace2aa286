namespace OnlineBci.Decoding.People;

/// <summary>Everyone who has worn the cap.</summary>
internal sealed class Roster
{
    public const int MaxPeople = 1000;

    private readonly Dictionary<string, Wearer> _people = new(StringComparer.OrdinalIgnoreCase);

    public bool IsFull => _people.Count >= MaxPeople;

    public Wearer? Find(string name) => _people.GetValueOrDefault(name);

    /// <summary>Without a name they are called person-1, person-2, and so on.</summary>
    public Wearer Add(string? name)
    {
        name ??= Enumerable.Range(_people.Count + 1, MaxPeople + 1).Select(n => $"person-{n}").First(free => !_people.ContainsKey(free));
        return _people[name] = new Wearer(_people.Count + 1, name, null);
    }

    public void Update(Wearer wearer) => _people[wearer.Name] = wearer;
}

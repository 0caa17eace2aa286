namespace OnlineBci.Learner.Training;

/// <summary>A uniform sample of everything ever offered (Vitter's algorithm R): item n takes a slot with chance capacity / n.</summary>
internal sealed class Reservoir<T>(int capacity, Random random)
{
    private readonly List<T> _items = [];
    private long _offered;

    public IReadOnlyList<T> Items => _items;

    public void Offer(T item)
    {
        _offered++;
        if (_items.Count < capacity)
        {
            _items.Add(item);
        }
        else if (random.NextInt64(_offered) is var slot && slot < capacity)
        {
            _items[(int)slot] = item;
        }
    }

    /// <summary>Replaces each item by what is made of it, and drops it for null.</summary>
    public void Revise(Func<T, T?> revision)
    {
        var revised = _items.Select(revision).OfType<T>().ToList();
        _items.Clear();
        _items.AddRange(revised);
    }
}

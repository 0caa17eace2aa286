using System.Numerics;

namespace OnlineBci.Learner.Storage;

/// <summary>A vector, which is one row, or a matrix. The rows are arrays of float, double, int or long.</summary>
internal sealed record ArchiveEntry(Type Element, IReadOnlyList<Array> Rows, bool IsMatrix);

/// <summary>
/// Named arrays of numbers: all that a model needs to go on where it was. It holds the arrays that it is given and not copies, so that
/// filling one after every trial costs little. Nobody may change them afterwards.
/// </summary>
public sealed class Archive
{
    private readonly string _prefix;

    public Archive()
        : this([], "")
    {
    }

    private Archive(Dictionary<string, ArchiveEntry> entries, string prefix) => (Entries, _prefix) = (entries, prefix);

    internal Dictionary<string, ArchiveEntry> Entries { get; }

    /// <summary>A view of the entries whose names start with this one and a dot.</summary>
    public Archive this[string section] => new(Entries, $"{_prefix}{section}.");

    /// <summary>Takes over the entries of another archive, or of a view of one.</summary>
    public void Include(Archive other)
    {
        foreach (var (name, entry) in other.Entries.Where(entry => entry.Key.StartsWith(other._prefix, StringComparison.Ordinal)))
        {
            Entries.Add(_prefix + name[other._prefix.Length..], entry);
        }
    }

    public void Put(string name, long value) => Put(name, [value]);

    /// <exception cref="ArithmeticException">A value is not finite, so whatever holds it is not worth keeping.</exception>
    public void Put<T>(string name, T[] values)
        where T : unmanaged, INumberBase<T> =>
        Entries.Add(_prefix + name, Array.TrueForAll(values, T.IsFinite)
            ? new ArchiveEntry(typeof(T), [values], IsMatrix: false)
            : throw new ArithmeticException($"{_prefix}{name} is not finite"));

    /// <summary>Rows of one length.</summary>
    public void PutRows<T>(string name, IEnumerable<T[]> rows)
        where T : unmanaged, INumberBase<T> => Entries.Add(_prefix + name, new ArchiveEntry(typeof(T), rows.ToArray(), IsMatrix: true));

    public bool Has(string name) => Entries.ContainsKey(_prefix + name);

    public long Number(string name, long least = 0, long most = long.MaxValue / 2) =>
        Vector<long>(name, 1)[0] is var value && value >= least && value <= most ? value : throw Misfit(name);

    public int Count(string name, int most = int.MaxValue / 2) => (int)Number(name, 0, most);

    /// <summary>A copy, which the caller may change.</summary>
    public T[] Vector<T>(string name, long? length = null)
        where T : unmanaged =>
        Find<T>(name) is { IsMatrix: false, Rows: [T[] values] } && values.Length == (length ?? values.Length)
            ? [.. values]
            : throw Misfit(name);

    /// <summary>Whole numbers from 0 up to, and not including, the limit.</summary>
    public int[] Indices(string name, int limit, int? length = null) =>
        Vector<int>(name, length) is var indices && Array.TrueForAll(indices, index => index >= 0 && index < limit)
            ? indices
            : throw Misfit(name);

    /// <summary>Numbers of people, each at most once.</summary>
    public int[] People(string name) =>
        Indices(name, int.MaxValue) is var people && people.Distinct().Count() == people.Length ? people : throw Misfit(name);

    /// <summary>The archive's own rows, which nobody may change.</summary>
    public T[][] Rows<T>(string name, int? width = null, int? count = null)
        where T : unmanaged =>
        Find<T>(name) is { IsMatrix: true, Rows: var rows } && rows.Count == (count ?? rows.Count)
        && rows.All(row => row.Length == (width ?? row.Length))
            ? [.. rows.Cast<T[]>()]
            : throw Misfit(name);

    /// <summary>Cuts items into consecutive groups, whose lengths are the named entry.</summary>
    public T[][] Split<T>(string lengthsName, T[] items, int? groups = null)
    {
        var (lengths, end) = (Indices(lengthsName, items.Length + 1, groups), 0);
        return lengths.Sum(length => (long)length) == items.Length
            ? Array.ConvertAll(lengths, length => items[end..(end += length)])
            : throw Misfit(lengthsName);
    }

    public InvalidDataException Misfit(string name) => new($"its entry {_prefix}{name} does not fit the rest");

    private ArchiveEntry Find<T>(string name) =>
        !Entries.TryGetValue(_prefix + name, out var entry) ? throw new InvalidDataException($"it lacks the entry {_prefix}{name}")
        : entry.Element == typeof(T) ? entry
        : throw Misfit(name);
}

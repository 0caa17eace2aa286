using OnlineBci.Recordings.Files;

namespace OnlineBci.Recordings.Tables;

/// <summary>A delimited text file, with whatever titles, comments and empty rows stand above and among its rows.</summary>
internal sealed class Table
{
    private const int SampledLines = 400;

    private readonly SourceFile _source;
    private readonly long _firstLine;

    /// <param name="isHeader">For a table of text: whether a row is its header. Otherwise that is the last row above the numbers.</param>
    public Table(SourceFile source, Func<string[], bool>? isHeader = null)
    {
        _source = source;
        var lines = TextLines.Of(source).Index().Where(line => line.Item.Any(char.IsLetterOrDigit)).Take(SampledLines).ToList();
        Dialect = Dialect.Of([.. lines.Select(line => line.Item).Where(line => !IsComment(line))]);
        var rows = lines.ConvertAll(line => Dialect.Split(line.Item));
        var first = isHeader is null ? lines.Index().Where(line => !IsComment(line.Item.Item) && IsNumeric(rows[line.Index]))
            .Select(line => line.Index).FirstOrDefault(-1)
            : rows.FindIndex(row => isHeader(row)) is >= 0 and var header ? header + 1
            : -1;
        if (first < 0)
        {
            return;
        }

        Sample = [.. rows.Skip(first).Where(row => !IsComment(row[0]))];
        Width = Sample.CountBy(FilledWidth).DefaultIfEmpty().MaxBy(count => (count.Value, count.Key)).Key;
        Preamble = [.. lines.Take(first).Select(line => line.Item)];
        Above = [.. rows.Take(first).Where(row =>
            isHeader is not null
            || (2 * row.Count(cell => cell != "") > Width && row[0] is not ['%', ..] and not ['s', 'e', 'p', '=', ..]))];
        _firstLine = first < lines.Count ? lines[first].Index : long.MaxValue;
    }

    public Dialect Dialect { get; }

    /// <summary>The lines above the first row, as they are.</summary>
    public IReadOnlyList<string> Preamble { get; } = [];

    /// <summary>Those of them that may be a header. None if no table was found.</summary>
    public IReadOnlyList<string[]> Above { get; } = [];

    /// <summary>The first rows. None if no table was found.</summary>
    public IReadOnlyList<string[]> Sample { get; } = [];

    /// <summary>How many cells most rows fill.</summary>
    public int Width { get; }

    /// <summary>With their line numbers, counted from 1.</summary>
    public IEnumerable<(long Line, string[] Cells)> Rows()
    {
        var number = 0L;
        return TextLines.Of(_source).Select(line => (Line: ++number, Text: line))
            .Where(line => line.Line > _firstLine && line.Text.Any(char.IsLetterOrDigit) && !IsComment(line.Text))
            .Select(line => (line.Line, Dialect.Split(line.Text)));
    }

    private static int FilledWidth(string[] row) => Array.FindLastIndex(row, cell => cell != "") + 1;

    private static bool IsComment(string line) => line.TrimStart(' ', '"') is ['%', ..] or ['#', not 'N', ..];

    private bool IsNumeric(string[] row) =>
        2 * row.Count(cell => Dialect.Number(cell) is { } value && !double.IsNaN(value)) >= Math.Max(1, row.Count(cell => cell != ""));
}

using System.Text.RegularExpressions;
using OnlineBci.Recordings.Files;

namespace OnlineBci.Recordings.Tables;

/// <summary>A delimited text file, with whatever titles, comments and empty rows stand above and among its rows.</summary>
internal sealed partial class Table
{
    private const int SampledLines = 400;
    private const int MostLinesOfACell = 50;

    private readonly SourceFile _source;
    private readonly long _firstLine;

    /// <param name="isHeader">For a table of text: whether a row is its header. Otherwise that is the last row above the numbers.</param>
    public Table(SourceFile source, Func<string[], bool>? isHeader = null)
    {
        _source = source;
        var lines = Lines().Take(SampledLines).ToList();
        Dialect = Dialect.Of([.. lines.Select(line => line.Text).Where(line => !IsComment(line))]);
        var rows = lines.ConvertAll(line => Dialect.Split(line.Text));
        var first = isHeader is null ? rows.FindIndex(row => !IsComment(row[0]) && IsNumeric(row))
            : rows.FindIndex(row => isHeader(row)) is >= 0 and var header ? header + 1
            : -1;
        if (first < 0)
        {
            return;
        }

        Sample = [.. rows.Skip(first).Where(row => !IsComment(row[0]))];
        Width = Sample.CountBy(FilledWidth).DefaultIfEmpty().MaxBy(count => (count.Value, count.Key)).Key;
        Preamble = [.. lines.Take(first).Select(line => line.Text)];
        Above = [.. rows.Take(first).Where(row => isHeader is not null || MayBeHeader(row))];
        _firstLine = first < lines.Count ? lines[first].Number : long.MaxValue;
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
    public IEnumerable<(long Line, string[] Cells)> Rows() =>
        Lines().Where(line => line.Number >= _firstLine && !IsComment(line.Text)).Select(line => (line.Number, Dialect.Split(line.Text)));

    private static int FilledWidth(string[] row) => Array.FindLastIndex(row, cell => cell != "") + 1;

    private static bool IsComment(string line) => line.TrimStart(' ', '"') is ['%' or '#', ..] && !SpreadsheetError().IsMatch(line);

    [GeneratedRegex(@"^[ ""]*#(N/A|[A-Z]+(/0)?[!?])")]
    private static partial Regex SpreadsheetError();

    [GeneratedRegex(@"(^|[\t;|,])""([^""]|"""")*$", RegexOptions.NonBacktracking)]
    private static partial Regex OpenQuote();

    /// <summary>Those that are not empty. A quoted cell may go on over a few lines.</summary>
    private IEnumerable<(long Number, string Text)> Lines()
    {
        using var lines = TextLines.Of(_source).GetEnumerator();
        for (var number = 1L; lines.MoveNext(); number++)
        {
            var (first, text) = (number, lines.Current);
            for (; text.AsSpan().Count('"') % 2 == 1 && OpenQuote().IsMatch(text) && !IsComment(text); number++)
            {
                text += number - first < MostLinesOfACell && lines.MoveNext()
                    ? $"\n{lines.Current}"
                    : throw new InvalidDataException($"a quote in line {first} of '{_source.Name}' is never closed.");
            }

            if (text.Any(char.IsLetterOrDigit))
            {
                yield return (first, text);
            }
        }
    }

    // Excel may put sep=; above the header.
    private bool MayBeHeader(string[] row) =>
        2 * row.Count(cell => cell != "") > Width && !row[0].StartsWith('%') && !row[0].StartsWith("sep=", StringComparison.Ordinal);

    private bool IsNumeric(string[] row) =>
        2 * row.Count(cell => Dialect.Number(cell) is { } value && !double.IsNaN(value)) >= Math.Max(1, row.Count(cell => cell != ""));
}

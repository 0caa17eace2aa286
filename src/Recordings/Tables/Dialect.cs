using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace OnlineBci.Recordings.Tables;

/// <summary>How a table separates its cells and writes its numbers.</summary>
internal sealed partial record Dialect(char Separator, bool HasDecimalComma)
{
    // A comma may be part of a number, and a space may follow any of the others, so those two are tried last.
    private const string Separators = "\t;|, ";

    private static readonly NumberFormatInfo DecimalComma = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "." };

    public static Dialect Of(IReadOnlyList<string> lines)
    {
        var last = lines.TakeLast(Math.Max(2, lines.Count / 2)).Select(line => Quoted().Replace(line, "x").Trim(' ')).ToList();
        var dialect = new Dialect(Separators.FirstOrDefault(each => 2 * last.Count(line => line.Contains(each)) > last.Count, ','), false);
        var numbers = lines.SelectMany(dialect.Split).Where(cell => Numeral().IsMatch(cell)).ToList();
        var hasOnlyCommas = numbers.Exists(cell => cell.Contains(',')) && !numbers.Exists(cell => cell.Contains('.'));
        return dialect with { HasDecimalComma = hasOnlyCommas || Votes(',', '.') > Votes('.', ',') };

        int Votes(char mark, char other) =>
            numbers.Count(cell => cell.LastIndexOf(mark) > cell.LastIndexOf(other) && !Grouped().IsMatch(cell.Replace(mark, '.')));
    }

    /// <summary>Without quotes, and without the spaces around each cell.</summary>
    public string[] Split(string line)
    {
        if (!line.Contains('"'))
        {
            return line.Split(Separator, StringSplitOptions.TrimEntries | (Separator == ' ' ? StringSplitOptions.RemoveEmptyEntries : 0));
        }

        var (cells, cell, isQuoted) = (new List<string>(), new StringBuilder(), false);
        for (var i = 0; i <= line.Length; i++)
        {
            if (i == line.Length || (line[i] == Separator && !isQuoted))
            {
                cells.Add(cell.ToString().Trim());
                cell.Clear();
            }
            else if (line[i] != '"' || (!isQuoted && !string.IsNullOrWhiteSpace(cell.ToString())))
            {
                cell.Append(line[i]);
            }
            else if (isQuoted && line.AsSpan(i).StartsWith("\"\""))
            {
                cell.Append(line[++i]);
            }
            else
            {
                isQuoted = !isQuoted;
            }
        }

        return [.. cells.Where(each => Separator != ' ' || each != "")];
    }

    /// <summary>Null if it is not a number. A value that is marked as missing is NaN.</summary>
    public double? Number(string cell)
    {
        var format = HasDecimalComma ? DecimalComma : NumberFormatInfo.InvariantInfo;
        if (double.TryParse(cell, NumberStyles.Float, format, out var value))
        {
            return value;
        }

        if (cell.ToLowerInvariant() is "" or "n/a" or "na" or "null" or "#n/a")
        {
            return double.NaN;
        }

        var grouped = cell.Replace('\u2212', '-');
        var plain = string.Concat(grouped.Where(letter => !char.IsWhiteSpace(letter) && letter is not ('\'' or '\u2019')));
        return Thousands().IsMatch(grouped) && double.TryParse(plain, NumberStyles.Number, format, out value) ? value : null;
    }

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();

    [GeneratedRegex(@"^[-+\u2212]?[0-9][0-9.,]*([eE][-+]?[0-9]+)?$")]
    private static partial Regex Numeral();

    // Such as 1.234, which may be either.
    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}(\.[0-9]{3})+$")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"^[-+]?[0-9]{1,3}([.,\s'\u2019][0-9]{3})*([.,][0-9]+)?$")]
    private static partial Regex Thousands();
}

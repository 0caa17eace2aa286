using System.Globalization;

namespace OnlineBci.Daemon.Hosting;

/// <summary>Keeps names from the network and from files from acting as anything but text.</summary>
internal static class PlainText
{
    /// <summary>Spells out what could forge a log line, steer a terminal or reverse the text around it.</summary>
    public static string Escape(string text) => text.Any(IsActive)
        ? string.Concat(text.Select(c => IsActive(c) ? $"\\u{(int)c:x4}" : c.ToString()))
        : text;

    /// <summary>A spreadsheet would run a cell that starts like a formula.</summary>
    public static string Cell(string text) => text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"'{Escape(text)}" : Escape(text);

    private static bool IsActive(char c) =>
        c is (>= '\u202a' and <= '\u202e') or (>= '\u2066' and <= '\u2069')
        || char.GetUnicodeCategory(c) is UnicodeCategory.Control or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;
}

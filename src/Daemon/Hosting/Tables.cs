using Spectre.Console;

namespace OnlineBci.Daemon.Hosting;

internal static class Tables
{
    /// <summary>On standard output. Cells are text, never markup.</summary>
    public static void Print(string[] headings, IEnumerable<string[]> rows)
    {
        var table = new Table().Border(TableBorder.Simple).AddColumns([.. headings.Select(Markup.Escape)]);
        foreach (var row in rows)
        {
            table.AddRow(row.Select(cell => new Text(PlainText.Escape(cell))));
        }

        var console = AnsiConsole.Create(new AnsiConsoleSettings());
        if (Console.IsOutputRedirected)
        {
            console.Profile.Width = 200; // A file has no width to wrap at.
        }

        console.Write(table);
    }
}

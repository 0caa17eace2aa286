using nietras.SeparatedValues;

namespace OnlineBci.Daemon.Hosting;

internal static class Csv
{
    /// <summary>Commas, quotes where needed, and the same line ends everywhere. Disposing it closes the file.</summary>
    public static SepWriter To(Stream file, string[] columns)
    {
        var writer = new Sep(',').Writer(options => options with { Escape = true }).To(new StreamWriter(file) { NewLine = "\n" });
        writer.Header.Add(columns);
        return writer;
    }
}

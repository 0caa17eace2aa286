using OnlineBci.Daemon.Hosting;
using OnlineBci.Decoding.Evaluation;
using OnlineBci.Streaming;

namespace OnlineBci.Daemon.Reports;

/// <summary>The files of <c>evaluate --report</c>.</summary>
internal sealed class ReportFolder
{
    private readonly string _folder;

    /// <summary>Finds out now whether the folder can be written, and not after an hour's work.</summary>
    public ReportFolder(string folder)
    {
        _folder = folder;
        try
        {
            Directory.CreateDirectory(folder);
            File.Create(Path.Combine(folder, Path.GetRandomFileName()), 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"The report folder '{folder}' cannot be written: {error.Message}", error);
        }
    }

    /// <summary>Returns the path of the page.</summary>
    public string Write(BenchmarkSummary summary, IReadOnlyList<SeedResult> results, string credit)
    {
        var names = Array.ConvertAll(summary.People, person => person.Name);
        WriteCsv(
            "matrix.csv",
            ["seed", "after", "person", "window_accuracy", "trial_accuracy", "auc", "kappa"],
            from result in results
            from row in result.Matrix.Index()
            from cell in row.Item.Index()
            select new object[] { result.Seed, names[row.Index], names[cell.Index], cell.Item.WindowAccuracy, cell.Item.TrialAccuracy,
                cell.Item.Auc, cell.Item.Kappa });
        WriteCsv(
            "trials.csv",
            ["seed", "person", "time", "decoded_as", "cue", "predicted", "window_accuracy"],
            from result in results
            from person in result.Trials.Index()
            from trial in person.Item
            select new object[] { result.Seed, names[person.Index], trial.Time, trial.Person, trial.Cue, trial.Predicted,
                trial.WindowAccuracy });
        WriteCsv(
            "calibration.csv",
            ["seed", "labelled_trials", "trial_accuracy"],
            from result in results
            from point in result.Calibration ?? new Dictionary<int, double>()
            select new object[] { result.Seed, point.Key, point.Value });

        var page = Path.Combine(_folder, "report.html");
        File.WriteAllText(page, ReportPage.Render(summary, results, credit));
        return page;
    }

    private void WriteCsv(string name, string[] columns, IEnumerable<object[]> rows)
    {
        using var writer = Csv.To(File.Create(Path.Combine(_folder, name)), columns);
        foreach (var cells in rows)
        {
            using var row = writer.NewRow();
            foreach (var (column, cell) in columns.Zip(cells))
            {
                row[column].Set(cell is string text ? PlainText.Cell(text) : $"{cell:0.######}");
            }
        }
    }
}

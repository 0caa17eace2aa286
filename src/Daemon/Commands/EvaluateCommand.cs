using System.CommandLine;
using System.Diagnostics;
using OnlineBci.Daemon.Hosting;
using OnlineBci.Daemon.Reports;
using OnlineBci.Daemon.Sources;
using OnlineBci.Decoding.Evaluation;
using OnlineBci.Learner;
using OnlineBci.Recordings.Presets;
using OnlineBci.Streaming;

namespace OnlineBci.Daemon.Commands;

internal sealed class EvaluateCommand : BciCommand
{
    private readonly Option<bool> _calibration =
        new("--calibration") { Description = "Also score each person as a newcomer with few labelled trials." };
    private readonly Option<bool> _corruption = new("--corruption") { Description = "Also score the final model on corrupted signals." };
    private readonly Option<bool> _validation =
        new("--validation") { Description = "For tuning: score the last learning part, and never read held-out data." };
    private readonly Option<bool> _noCommands =
        new("--no-commands") { Description = "Leave out the commands, which take a decision every 40 ms." };
    private readonly ReadingFlags _reading;
    private readonly Option<string> _data, _people, _order, _seeds, _report;

    public EvaluateCommand()
        : base("evaluate", "Learn a data set's people one after another, and score on their held-out recordings.")
    {
        _reading = AddReadingFlags();
        _data = AddFlag("--data", "DIR", "The folder with the data set's files.");
        (_reading.Dataset.Required, _data.Required) = (true, true);
        AddSettingFlag("--classes", "A,B", "The cues to learn, such as left_hand,right_hand,rest. Default: the preset's.");
        AddLearnerFlags();
        _people = AddFlag("--people", "known|detect", "Whether the decoder is told who wears the cap. Default: known.");
        _order = AddFlag("--order", "name|ascending|descending", "The order of arrival: by name, or from the hardest or easiest person.");
        _seeds = AddFlag("--seeds", "N", "How many seeds, from --seed on. Default: 1.");
        Array.ForEach([_calibration, _corruption, _validation, _noCommands], Add);
        _report = AddFlag("--report", "DIR", "Write report.html and CSV files into this folder.");
        AddCommonFlags();
    }

    protected override void Execute(ParseResult arguments, CommandHost host)
    {
        var preset = PresetCatalog.Load(arguments.GetRequiredValue(_reading.Dataset));
        var settings = ReadSettings(arguments, preset: preset).Decoder;
        var (people, ordering) = (Choice(arguments, _people, PeopleMode.Known), Choice(arguments, _order, Ordering.Name));
        var seeds = Number(arguments, _seeds, 1, 100) is var count && double.IsInteger(count ?? 1)
            ? Enumerable.Range(Math.Min(settings.Seed, int.MaxValue - 100), (int)(count ?? 1)).ToList()
            : throw new InputException($"--seeds is {count} and must be a whole number.");
        var subjects = DatasetFolder.Open(
            arguments.GetRequiredValue(_data), preset, _reading.OptionsIn(arguments), arguments.GetValue(_validation), host.Log);
        RecordingSet.Check(subjects.SelectMany(subject => subject.Learn.Concat(subject.HeldOut).Concat(subject.Rest)), settings, preset);
        DatasetFolder.RequireEveryClass(subjects.SelectMany(subject => subject.Learn), settings.Classes, "learning");
        DatasetFolder.RequireEveryClass(subjects.SelectMany(subject => subject.HeldOut), settings.Classes, "held-out");
        var report = arguments.GetValue(_report) is { } folder ? new ReportFolder(folder) : null;
        TorchRuntime.Start();

        var calibrates = arguments.GetValue(_calibration);
        var learningSeconds = subjects.SelectMany(subject => subject.Learn).Sum(recording => recording.Seconds);
        var passes = seeds.Count * (calibrates ? 1 + subjects.Count : 1) + (ordering == Ordering.Name ? 0 : 1);
        var (results, stopwatch, used) = (new List<SeedResult>(), new Stopwatch(), 0.0);
        host.Terminal.WithProgress("Evaluating", progress =>
        {
            using var benchmark = new Benchmark(settings, people, seconds =>
            {
                host.Stop.ThrowIfCancellationRequested();
                progress((used += seconds) / (passes * learningSeconds));
            });
            subjects = benchmark.Order(subjects, ordering);
            foreach (var seed in seeds)
            {
                stopwatch.Start();
                var result = benchmark.Run(subjects, seed, arguments.GetValue(_corruption), withCommands: !arguments.GetValue(_noCommands));
                stopwatch.Stop();
                host.Log.Information("Seed {Seed}: adaptation {Adaptation:P1}, retention {Retention:P1}",
                    seed, result.Adaptation.WindowAccuracy, result.Retention.WindowAccuracy);
                results.Add(result with { Calibration = calibrates ? benchmark.Calibrate(subjects, seed) : null });
            }
        });

        var allSeconds = learningSeconds + subjects.SelectMany(subject => subject.HeldOut).Sum(recording => recording.Seconds);
        var summary = new BenchmarkSummary([.. subjects.Select(subject => subject.Name)], results)
        {
            Dataset = arguments.GetRequiredValue(_reading.Dataset),
            Learner = settings.Learner.Name,
            Classes = settings.Classes,
            PeopleMode = people,
            Validation = arguments.GetValue(_validation),
            RealTimeFactor = seeds.Count * allSeconds / stopwatch.Elapsed.TotalSeconds,
        };
        if (WantsJson(arguments))
        {
            Json.Print(summary);
        }
        else
        {
            BenchmarkTables.Of(summary).ForEach(table => table.Print());
        }

        if (report?.Write(summary, results, preset.Credit) is { } page)
        {
            host.Log.Information("The report is {Page}", page);
        }
    }
}

using OnlineBci.Daemon.Hosting;
using OnlineBci.Decoding;

namespace OnlineBci.Daemon.Outputs;

/// <summary>Accuracies are of predictions made before learning, and null for someone without trials.</summary>
internal sealed record PersonSummary(string Name, int Trials, double? TrialAccuracy, double? WindowAccuracy);

/// <summary>The report at the end of <c>run</c> and <c>demo</c>.</summary>
internal sealed record RunSummary(
    long Decisions, IReadOnlyList<PersonSummary> People, IReadOnlyList<ShiftEvent> Shifts, EngineCounters Counters,
    IReadOnlyList<TrialEvent> Trials)
{
    public bool Simulated { get; init; }

    /// <summary>How often a command other than stop began.</summary>
    public long Commands { get; init; }

    public void Print()
    {
        if (Trials.Count > 0)
        {
            Tables.Print(
                ["Person", "Trials", "Trials right", "Windows right"],
                People.Select(
                    person => (string[])[person.Name, $"{person.Trials}", $"{person.TrialAccuracy:P1}", $"{person.WindowAccuracy:P1}"]));
            Console.WriteLine($"Each trial was predicted before it was learned. The learning rates have moved by {Counters.RateDrift:P1}.");
        }
        else if (Decisions > 0)
        {
            Console.WriteLine(
                Counters.DiscardedCues > 0 ? $"Nothing was learned: all {Counters.DiscardedCues} cues were discarded, as the log explains."
                : Counters.UnknownMarkers > 0 ? "Nothing was learned: no marker named one of --classes. The log shows the markers."
                : "Nothing was learned: no cue came.");
        }

        if (Trials.Count > 1 && Trials.All(trial => trial.Cue == Trials[0].Cue))
        {
            Console.WriteLine($"Only {PlainText.Escape(Trials[0].Cue)} was ever cued, so these figures mean nothing. Check the markers.");
        }

        Console.WriteLine(
            $"Decisions: {Decisions}. Commands: {Commands}. Changes of person: {Shifts.Count(shift => shift.Person != shift.Previous)}.");
    }
}

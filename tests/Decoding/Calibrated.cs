using OnlineBci.Decoding;
using OnlineBci.Recordings;
using OnlineBci.Recordings.Simulation;
using OnlineBci.Streaming;

namespace OnlineBci.Tests.Decoding;

/// <summary>A simulated person whom a decoder has learned for 150 s, and who goes on for 60 s more.</summary>
internal static class Calibrated
{
    public const double Start = 150;

    private static readonly Lazy<SavedState> Learned = new(() => Transcript.Of(Session!.Between(0, Start), Quick).State!);

    public static DecoderSettings Quick { get; } = new() { Timing = new TimingSettings { DecisionSeconds = 0.12 } };

    public static SimulatedPerson Person { get; } = new(Scenario.Demo with { TrialsPerPerson = 42, Desynchronisation = 0.6 }, 1);

    public static List<SourceItem> Session { get; } = [.. Playlist.Join([Person])];

    public static List<SourceItem> Sequel => Session.Between(Start);

    public static SavedState State => Learned.Value;

    public static Transcript Drive(IEnumerable<SourceItem> source) => Transcript.Of(source, Quick, saved: State, armed: true);
}

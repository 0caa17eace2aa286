using OnlineBci.Decoding;
using OnlineBci.Recordings;
using OnlineBci.Recordings.Simulation;
using OnlineBci.Streaming;

namespace OnlineBci.Tests.Decoding;

/// <summary>All that an engine said.</summary>
internal sealed class Transcript : IDecoderOutput
{
    private readonly System.Collections.Concurrent.ConcurrentQueue<DecoderEvent> _events = new();

    public List<Decision> Decisions { get; } = [];

    public IEnumerable<float> Probabilities => Decisions.SelectMany(decision => decision.Probabilities);

    public static Transcript Of(IEnumerable<SourceItem> source, DecoderSettings? settings = null, Pace pace = Pace.LockStep)
    {
        var transcript = new Transcript();
        using var engine = new DecodingEngine(settings ?? new DecoderSettings(), pace, transcript);
        source.ToList().ForEach(engine.Process);
        engine.Complete();
        return transcript;
    }

    /// <summary>Simulated people, for 5 s a trial.</summary>
    public static List<SourceItem> Session(int trials, params int[] people) =>
        [.. Playlist.Join(people.Select(seed => new SimulatedPerson(Scenario.Demo with { TrialsPerPerson = trials }, seed)))];

    public List<T> Events<T>() => [.. _events.OfType<T>()];

    public void Publish(Decision decision) => Decisions.Add(decision);

    public void Publish(DecoderEvent happened) => _events.Enqueue(happened);
}

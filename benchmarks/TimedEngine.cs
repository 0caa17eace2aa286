using System.Diagnostics;
using OnlineBci.Decoding;
using OnlineBci.Recordings;
using OnlineBci.Streaming;

namespace OnlineBci.Benchmarks;

/// <summary>
/// An armed engine in lock step, fed 40 ms at a time, with the time that each decision took from raw samples to the gate.
/// </summary>
internal sealed class TimedEngine : IEventOutput, IDisposable
{
    private const int ChunkSamples = 10;

    private long _started;
    private double _origin;

    public TimedEngine()
    {
        Engine = new DecodingEngine(new DecoderSettings { Classes = WideCap.Classes }, Pace.LockStep, this);
        Engine.Control.Arm("benchmark");
    }

    public DecodingEngine Engine { get; }

    public List<double> Microseconds { get; } = [];

    /// <summary>
    /// Only in lock step does the deciding thread wait for the other threads, so the chunks in which it does are not timed.
    /// </summary>
    public void Play(IRecording recording)
    {
        foreach (var item in Playlist.Join([recording], _origin))
        {
            for (var start = 0; item is SampleBlock block && start < block.Count; start += ChunkSamples)
            {
                var chunk = block.Slice(start, ChunkSamples);
                var (revision, timed) = (Engine.Revision, Microseconds.Count);
                _started = Stopwatch.GetTimestamp();
                Engine.Process(chunk);
                Microseconds.RemoveRange(timed, Engine.Revision == revision && _started != 0 ? 0 : Microseconds.Count - timed);
            }

            if (item is not SampleBlock)
            {
                Engine.Process(item);
            }
        }

        _origin += recording.Seconds;
    }

    public void Dispose() => Engine.Dispose();

    void IDecoderOutput.Publish(in DecisionView decision) => Microseconds.Add(Timing.MicrosecondsSince(_started));

    void IDecoderOutput.Publish(DecoderEvent happened) => _started = happened is TrialEvent ? 0 : _started;
}

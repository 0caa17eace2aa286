using System.Diagnostics;
using OnlineBci.Recordings;
using OnlineBci.Streaming;
using OnlineBci.Streaming.Lsl;

namespace OnlineBci.Benchmarks;

/// <summary>Streams a recording in real time, in chunks of 40 ms whose last sample is the one that completes a decision.</summary>
internal sealed class Amplifier : IDisposable
{
    public const string EegName = "Bench.EEG";

    private const double ChunkSeconds = 0.04;

    private readonly ILslBackend _lsl;
    private readonly IRecording _recording;
    private readonly float[] _values;
    private readonly ILslOutlet _eeg;
    private readonly ILslOutlet _cues;
    private long _pushedAt;

    public Amplifier(ILslBackend lsl, IRecording recording)
    {
        (_lsl, _recording) = (lsl, recording);
        _values = [.. recording.ReadSamples().SelectMany(block => block.Values.ToArray())];
        var signal = recording.Signal;
        _eeg = lsl.CreateOutlet(
            new StreamInfo(EegName, "EEG", signal.Channels.Count, signal.RateHz, SampleFormat.Float32, "eeg")
                .WithChannels(signal.Channels));
        _cues = lsl.CreateOutlet(new StreamInfo("Bench.Cues", "Markers", 1, 0, SampleFormat.String, "cues"));
    }

    public bool HasConsumers => _eeg.HasConsumers;

    public double LastStamp { get; private set; }

    /// <summary>The timestamp from just before the latest chunk was pushed.</summary>
    public long PushedAt => Volatile.Read(ref _pushedAt);

    /// <summary>Returns how many samples were sent.</summary>
    public int Play(IEnumerable<Marker> markers, CancellationToken stop = default)
    {
        var (rate, channels, start, cues) =
            (_recording.Signal.RateHz, _recording.Signal.Channels.Count, _lsl.Now, new Queue<Marker>(markers));
        var (length, sent) = ((int)Math.Round(ChunkSeconds * rate), 0);
        for (var end = length - (int)(rate / 125) + 1;
            end * channels <= _values.Length && !stop.IsCancellationRequested;
            (sent, end) = (end, end + length))
        {
            var chunk = new Chunk(
                [.. Enumerable.Range(sent, end - sent).Select(n => start + n / rate)], _values[(sent * channels)..(end * channels)]);
            while (cues.TryPeek(out var cue) && cue.Time < end / rate)
            {
                _cues.Push(new Chunk([start + cues.Dequeue().Time], new[] { cue.Text }));
            }

            Thread.Sleep(TimeSpan.FromSeconds(Math.Max(0, chunk.Times[^1] + 0.001 - _lsl.Now)));
            Volatile.Write(ref _pushedAt, Stopwatch.GetTimestamp());
            _eeg.Push(chunk);
            LastStamp = chunk.Times[^1];
        }

        return sent;
    }

    public void Dispose()
    {
        _eeg.Dispose();
        _cues.Dispose();
    }
}

using OnlineBci.Streaming;

namespace OnlineBci.Recordings;

/// <summary>Holds a timeline's items back until they are due, and cuts its blocks as small as an amplifier's.</summary>
public sealed class Pacer(double speed, TimeProvider time)
{
    private const double ChunkSeconds = 0.02;

    public IEnumerable<SourceItem> Pace(IEnumerable<SourceItem> timeline, CancellationToken stop)
    {
        var started = time.GetTimestamp();
        foreach (var (due, item) in Schedule(timeline))
        {
            if (TimeSpan.FromSeconds(due / speed) - time.GetElapsedTime(started) is { Ticks: > 0 } wait)
            {
                // Timers count whole milliseconds, and a sample must not leave before its time.
                Task.WaitAny(
                    [Task.Delay(TimeSpan.FromMilliseconds(Math.Ceiling(wait.TotalMilliseconds)), time, stop)], CancellationToken.None);
            }

            if (stop.IsCancellationRequested)
            {
                yield break;
            }

            yield return item;
        }
    }

    private IEnumerable<(double Due, SourceItem Item)> Schedule(IEnumerable<SourceItem> timeline)
    {
        var markers = new Queue<Marker>();
        var chunkLength = 1;
        foreach (var item in timeline)
        {
            switch (item)
            {
                case SignalInfo signal:
                    chunkLength = (int)Math.Clamp(signal.RateHz * speed * ChunkSeconds, 1, 1 << 16);
                    yield return (0, signal);
                    break;
                case Marker marker:
                    markers.Enqueue(marker);
                    break;
                case SampleBlock block:
                    for (var start = 0; start < block.Count; start += chunkLength)
                    {
                        var chunk = block.Slice(start, Math.Min(chunkLength, block.Count - start));
                        var due = chunk.Times.Span[^1];
                        while (markers.TryPeek(out var marker) && marker.Time <= due)
                        {
                            yield return (marker.Time, markers.Dequeue());
                        }

                        yield return (due, chunk);
                    }

                    break;
            }
        }
    }
}

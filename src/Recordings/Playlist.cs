using OnlineBci.Streaming;

namespace OnlineBci.Recordings;

/// <summary>Recordings one after another on one timeline, as if from one amplifier.</summary>
public static class Playlist
{
    /// <summary>Each marker comes just before the block that holds its time. A signal is described only when it changes.</summary>
    public static IEnumerable<SourceItem> Join(IEnumerable<IRecording> recordings, double origin = 0)
    {
        SignalInfo? current = null;
        foreach (var recording in recordings)
        {
            if (current is null || !current.HasLayoutOf(recording.Signal))
            {
                yield return current = recording.Signal;
            }

            var markers = new Queue<Marker>(recording.Markers);
            foreach (var (index, block) in recording.ReadSamples().Index())
            {
                while (markers.TryPeek(out var marker) && marker.Time <= block.Times.Span[^1])
                {
                    yield return markers.Dequeue() with { Time = origin + marker.Time };
                }

                yield return block with { Times = Shifted(block.Times, origin), FollowsBreak = block.FollowsBreak || index == 0 };
            }

            origin += recording.Seconds;
        }
    }

    private static double[] Shifted(ReadOnlyMemory<double> times, double origin) =>
        Array.ConvertAll(times.ToArray(), time => origin + time);
}

using OnlineBci.Streaming.Lsl;

namespace OnlineBci.Tests.Support;

/// <summary>Waiting on real sockets. The deadline only turns a hang into a failure; no test asserts on speed.</summary>
internal static class Eventually
{
    public static readonly TimeSpan Deadline = TimeSpan.FromMinutes(2);

    public static void True(Func<bool> condition) => Assert.True(SpinWait.SpinUntil(condition, Deadline), "It never happened.");

    public static StreamInfo Find(this ILslBackend lsl, string name)
    {
        IReadOnlyList<StreamInfo> found = [];
        True(() => (found = lsl.Resolve(new StreamQuery(name))).Count > 0);
        return Assert.Single(found);
    }

    public static Chunk Take(this ILslInlet inlet, int samples)
    {
        var chunks = new List<Chunk>();
        True(() =>
        {
            chunks.AddRange(inlet.Pull(TimeSpan.FromMilliseconds(100)) is { } chunk ? [chunk] : []);
            return chunks.Sum(each => each.Count) >= samples;
        });
        var all = Chunk.Allocate(inlet.Info, chunks.Sum(chunk => chunk.Count));
        var at = 0;
        foreach (var chunk in chunks)
        {
            chunk.Times.CopyTo(all.Times, at);
            chunk.Values.CopyTo(all.Values, at * inlet.Info.ChannelCount);
            at += chunk.Count;
        }

        return all;
    }

    /// <summary>The strings up to the end of the first chunk that has one which fits.</summary>
    public static List<(double Time, string Text)> TakeUntil(this ILslInlet inlet, Func<string, bool> fits)
    {
        var taken = new List<(double, string)>();
        True(() =>
        {
            var chunk = inlet.Pull(TimeSpan.FromMilliseconds(100)) ?? new Chunk([], Array.Empty<string>());
            taken.AddRange(chunk.Times.Zip((string[])chunk.Values));
            return ((string[])chunk.Values).Any(fits);
        });
        return taken;
    }

    /// <summary>Everything up to the moment the sender closes the stream.</summary>
    public static List<Chunk> TakeAll(this ILslInlet inlet)
    {
        var chunks = new List<Chunk>();
        Assert.Throws<LslException>(() => True(() =>
        {
            chunks.AddRange(inlet.Pull(TimeSpan.FromMilliseconds(100)) is { } chunk ? [chunk] : []);
            return false;
        }));
        return chunks;
    }
}

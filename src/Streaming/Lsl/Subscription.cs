namespace OnlineBci.Streaming.Lsl;

/// <summary>Something that happened to a followed stream.</summary>
public abstract record LinkUpdate
{
    /// <summary>Carries the full description, which may differ from that of the last connection.</summary>
    public sealed record Connected(StreamInfo Stream) : LinkUpdate;

    /// <summary>The stamps are on the local clock.</summary>
    public sealed record Received(StreamInfo Stream, Chunk Chunk) : LinkUpdate;

    /// <summary>The connection broke, or could not be made.</summary>
    public sealed record Lost(StreamInfo Stream, string Reason) : LinkUpdate;

    /// <summary>A round of discovery found nothing.</summary>
    public sealed record NotFound : LinkUpdate;
}

/// <summary>
/// Follows a stream through restarts of its sender, with clock correction and dejitter. liblsl's own recovery is not used,
/// because it hides the loss from whoever has to stop a wheelchair.
/// </summary>
/// <param name="choose">Picks the stream to connect to from those in reach, or none.</param>
/// <param name="dejitter">Smooth the stamps of a regular stream. Never for markers, some of which claim a rate.</param>
public sealed class Subscription(ILslBackend lsl, Func<IReadOnlyList<StreamInfo>, StreamInfo?> choose, bool dejitter = false)
{
    private const double SilenceSeconds = 2;
    private static readonly TimeSpan PullTimeout = TimeSpan.FromMilliseconds(100);

    /// <summary>Whether two descriptions are of one source by LSL's rule, though perhaps from either side of a restart.</summary>
    public static bool IsSameSource(StreamInfo a, StreamInfo b) =>
        a.Uid == b.Uid
        || (a.SourceId != ""
        && (a.SourceId, a.Name, a.Type, a.ChannelCount, a.Format) == (b.SourceId, b.Name, b.Type, b.ChannelCount, b.Format));

    /// <summary>Follows one source and no other.</summary>
    public static Subscription To(ILslBackend lsl, StreamInfo source, bool dejitter = false) =>
        new(lsl, streams => streams.FirstOrDefault(stream => IsSameSource(stream, source)), dejitter);

    /// <summary>Blocks between updates, and ends only when cancelled.</summary>
    /// <param name="first">A stream that is already resolved, to save the first round of discovery.</param>
    public IEnumerable<LinkUpdate> Follow(StreamInfo? first, CancellationToken stop)
    {
        for (var stream = first; !stop.IsCancellationRequested; stream = null)
        {
            stream ??= choose(lsl.Resolve(StreamQuery.Any));
            foreach (var update in stream is null ? [new LinkUpdate.NotFound()] : Read(stream, stop))
            {
                yield return update;
            }
        }
    }

    private IEnumerable<LinkUpdate> Read(StreamInfo stream, CancellationToken stop)
    {
        string? failure = null;
        using var inlet = Attempt(() => lsl.OpenInlet(stream));
        if (inlet is not null)
        {
            yield return new LinkUpdate.Connected(inlet.Info);
            var dejitterer = dejitter && stream.RateHz > 0 ? new Dejitterer(stream.RateHz) : null;
            var lastSign = lsl.Now;
            while (failure is null && !stop.IsCancellationRequested)
            {
                if (Attempt(() => inlet.Pull(PullTimeout)) is { } chunk)
                {
                    Synchronise(chunk.Times, inlet.ClockOffset, dejitterer);
                    yield return new LinkUpdate.Received(inlet.Info, chunk);
                    lastSign = lsl.Now;
                }
                else if (failure is null && stream.RateHz > 0 && lsl.Now - lastSign > SilenceSeconds + 2 / stream.RateHz)
                {
                    failure = HasVanished(stream) ? "it fell silent and no longer answers" : null;
                    lastSign = lsl.Now;
                }
            }
        }

        if (failure is not null)
        {
            yield return new LinkUpdate.Lost(stream, failure);
        }

        T? Attempt<T>(Func<T?> action)
            where T : class
        {
            try
            {
                return action();
            }
            catch (LslException error)
            {
                failure = error.Message;
                return null;
            }
        }
    }

    // A sender that loses power never closes its connection.
    private bool HasVanished(StreamInfo stream) => lsl.Resolve(new StreamQuery(stream.Name)).All(other => other.Uid != stream.Uid);

    private static void Synchronise(double[] times, double clockOffset, Dejitterer? dejitterer)
    {
        for (var i = 0; i < times.Length; i++)
        {
            times[i] = dejitterer?.Smooth(times[i] + clockOffset) ?? times[i] + clockOffset;
        }
    }
}

namespace OnlineBci.Streaming.Lsl;

/// <summary>Something that happened to a followed stream.</summary>
public abstract record LinkUpdate
{
    /// <summary>Carries the full description, which may differ from that of the last connection.</summary>
    public sealed record Connected(StreamInfo Stream) : LinkUpdate;

    /// <summary>The stamps are on the local clock.</summary>
    public sealed record Received(StreamInfo Stream, Chunk Chunk) : LinkUpdate
    {
        /// <summary>The same samples with the sender's own stamps.</summary>
        public Chunk AsSent { get; init; } = Chunk;

        public double ClockOffset { get; init; }

        /// <summary>How many were left out, as repeated or out of order.</summary>
        public int Dropped { get; init; }
    }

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
    private const double RestlessSeconds = 0.4;

    private static readonly TimeSpan PullTimeout = TimeSpan.FromMilliseconds(100);

    /// <summary>The rate of a stream that declares none, or a wrong one.</summary>
    public double? RateHz { get; init; }

    /// <summary>
    /// Asked while the stream is silent, with the others of its name on its machine: which of them has taken over, if any.
    /// </summary>
    public Func<IReadOnlyList<StreamInfo>, StreamInfo?>? Successor { get; init; }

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
        for (var stream = first; !stop.IsCancellationRequested;)
        {
            var reading = (stream ?? choose(lsl.Resolve(StreamQuery.Any))) is { } chosen ? new Reading(this, lsl, chosen, dejitter) : null;
            foreach (var update in reading?.Updates(stop) ?? [new LinkUpdate.NotFound()])
            {
                yield return update;
            }

            stream = reading?.Successor;
        }
    }

    /// <summary>One connection, until it fails.</summary>
    private sealed class Reading(Subscription owner, ILslBackend lsl, StreamInfo stream, bool dejitter)
    {
        private readonly double _rateHz = owner.RateHz ?? stream.RateHz;
        private string? _failure;
        private double _lastData;
        private double _lastAnswer;
        private double _longestPause;
        private Task<(bool IsListed, StreamInfo? Successor)>? _look;

        public StreamInfo? Successor { get; private set; }

        public IEnumerable<LinkUpdate> Updates(CancellationToken stop)
        {
            using var inlet = Attempt(() => lsl.OpenInlet(stream));
            if (inlet is not null)
            {
                yield return new LinkUpdate.Connected(inlet.Info);

                var repair = dejitter && _rateHz > 0 && stream.Format != SampleFormat.String ? new StampRepair(_rateHz) : null;
                _lastData = _lastAnswer = lsl.Now;
                while (_failure is null && !stop.IsCancellationRequested)
                {
                    if (Attempt(() => inlet.Pull(PullTimeout)) is { } chunk)
                    {
                        (_longestPause, _look) = (Math.Min(Math.Max(_longestPause, lsl.Now - _lastData), 1), null);
                        yield return Synchronise(inlet, chunk, repair);
                        _lastData = _lastAnswer = lsl.Now;
                    }
                    else if (_failure is null && _rateHz > 0)
                    {
                        LookAround();
                    }
                }
            }

            if (_failure is not null)
            {
                yield return new LinkUpdate.Lost(stream, _failure);
            }
        }

        // A sender that loses power never closes its connection, and one that hangs may go on answering beside its successor.
        private void LookAround()
        {
            var isOverdue = lsl.Now - _lastAnswer > SilenceSeconds + 2 / _rateHz;
            if (_look is { IsCompleted: true })
            {
                ((var isListed, Successor), _look) = (_look.GetAwaiter().GetResult(), null);
                _lastAnswer = isListed ? lsl.Now : _lastAnswer;
                _failure = Successor is not null ? "it fell silent, and another of its name has taken over"
                    : isOverdue && !isListed ? "it fell silent and no longer answers"
                    : null;
            }

            // On another thread, so that samples which come after all are not kept waiting.
            if (_failure is null && (isOverdue || (owner.Successor is not null && lsl.Now - _lastData > _longestPause + RestlessSeconds)))
            {
                _look ??= Task.Factory.StartNew(Look, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            }
        }

        private (bool IsListed, StreamInfo? Successor) Look()
        {
            var streams = lsl.Resolve(new StreamQuery(stream.Name));
            return (streams.Any(each => each.Uid == stream.Uid), owner.Successor?.Invoke(
                [.. streams.Where(each => each.Uid != stream.Uid && each.Hostname == stream.Hostname)]));
        }

        private static LinkUpdate.Received Synchronise(ILslInlet inlet, Chunk chunk, StampRepair? repair)
        {
            var (offset, samples) = (inlet.ClockOffset, repair is null ? null : chunk.ToSamples());
            var (times, kept) = (new List<double>(chunk.Count), new List<int>(chunk.Count));
            for (var i = 0; i < chunk.Count; i++)
            {
                if ((repair is null ? chunk.Times[i] + offset : repair.Place(chunk.Times[i], offset, samples![i])) is { } time)
                {
                    times.Add(time);
                    kept.Add(i);
                }
            }

            var sent = kept.Count == chunk.Count ? chunk : chunk.Pick(kept, inlet.Info);
            return new(
                inlet.Info, sent with { Times = [.. times] })
            { AsSent = sent, ClockOffset = offset, Dropped = chunk.Count - kept.Count };
        }

        private T? Attempt<T>(Func<T?> action)
            where T : class
        {
            try
            {
                return action();
            }
            catch (LslException error)
            {
                _failure = error.Message;
                return null;
            }
        }
    }
}

namespace OnlineBci.Streaming.Lsl;

/// <summary>
/// One implementation of Lab Streaming Layer. Dejitter and recovery are the same for all, in <see cref="Subscription"/>.
/// </summary>
public interface ILslBackend
{
    string Name { get; }

    /// <summary>The local LSL clock, in seconds.</summary>
    double Now { get; }

    /// <summary>One round of discovery, a second at most. The descriptions lack their <c>desc</c>.</summary>
    IReadOnlyList<StreamInfo> Resolve(StreamQuery query);

    /// <summary>The full description of a resolved stream, without subscribing to it.</summary>
    /// <exception cref="LslException">The stream is out of reach.</exception>
    StreamInfo Describe(StreamInfo resolved);

    /// <summary>Subscribes to a resolved stream and measures its clock. Nothing pushed after this returns is missed.</summary>
    /// <exception cref="LslException">The stream is out of reach.</exception>
    ILslInlet OpenInlet(StreamInfo resolved);

    ILslOutlet CreateOutlet(StreamInfo info);
}

/// <summary>One connection to a stream, for one thread.</summary>
public interface ILslInlet : IDisposable
{
    /// <summary>The full description.</summary>
    StreamInfo Info { get; }

    /// <summary>Seconds to add to the sender's stamps to put them on the local clock. Measured anew every 2 s.</summary>
    double ClockOffset { get; }

    /// <summary>The samples that have arrived, with the sender's stamps; null if none did in time.</summary>
    /// <exception cref="LslException">The connection is lost.</exception>
    Chunk? Pull(TimeSpan timeout);
}

/// <summary>A published stream, for any number of threads.</summary>
public interface ILslOutlet : IDisposable
{
    bool HasConsumers { get; }

    /// <summary>Never waits, and does not keep the chunk. A consumer that falls too far behind loses its oldest samples.</summary>
    void Push(Chunk chunk);
}

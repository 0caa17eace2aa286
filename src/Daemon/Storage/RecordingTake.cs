using OnlineBci.Recordings.Xdf;
using OnlineBci.Streaming.Lsl;

namespace OnlineBci.Daemon.Storage;

/// <summary>Samples of a stream with their sender's stamps, and how the sender's clock stood when they came.</summary>
internal sealed record Delivery(StreamInfo Stream, Chunk Chunk, double ClockOffset, double Now);

/// <summary>One XDF file, with one EEG stream. For one thread.</summary>
internal sealed class RecordingTake : IDisposable
{
    private const double OffsetSeconds = 5;
    private const double BoundarySeconds = 10;
    private const double SyncSeconds = 1;

    private readonly FileStream _file;
    private readonly XdfWriter _writer;
    private readonly List<Track> _tracks = [];
    private double _now;
    private double _lastBoundary = double.MinValue;
    private double _lastSync;
    private Task _sync = Task.CompletedTask;

    public RecordingTake(string folder, DateTimeOffset started, StreamInfo eeg)
    {
        FullName = Enumerable.Range(1, int.MaxValue)
            .Select(n => Path.Combine(folder, $"{started:yyyy-MM-dd_HH-mm-ss}{(n > 1 ? $"_{n:000}" : "")}.xdf"))
            .First(path => !Path.Exists(path));
        _writer = new XdfWriter(started);
        _tracks.Add(new Track(eeg, _writer.AddStream(eeg)));

        // At once, so that even a run that is killed now leaves a file that opens.
        _file = OwnerOnly.Create(FullName);
        Flush();
    }

    public string FullName { get; }

    public int UnwrittenBytes => _writer.Bytes.Length;

    /// <summary>An amplifier that was only reconnected goes on in the same file.</summary>
    public bool IsOf(StreamInfo eeg) => _tracks[0].Fits(eeg);

    public void Add(Delivery delivery)
    {
        var track = _tracks.Find(each => each.Fits(delivery.Stream));
        if (track is null)
        {
            _tracks.Add(track = new Track(delivery.Stream, _writer.AddStream(delivery.Stream)));
        }

        if (!(delivery.Now - track.LastOffsetAt < OffsetSeconds))
        {
            _writer.AddClockOffset(track.Id, (track.LastOffsetAt = delivery.Now) - delivery.ClockOffset, delivery.ClockOffset);
        }

        _writer.AddSamples(track.Id, delivery.Chunk);
        if ((_now = delivery.Now) - _lastBoundary > BoundarySeconds)
        {
            _writer.AddBoundary();
            _lastBoundary = _now;
        }
    }

    public void Finish() => _writer.AddFooters();

    /// <summary>Hands all chunks to the system in one write, which is enough to outlive the process.</summary>
    public void Flush()
    {
        var whole = _file.Position;
        try
        {
            _file.Write(_writer.Bytes);
            _writer.Clear();
        }
        catch (Exception error) when (OwnerOnly.IsDiskFailure(error))
        {
            _file.SetLength(whole);
            throw;
        }

        // Against a loss of power. On another thread, because a busy disk can take seconds over it.
        if (_sync.IsCompleted && _now - _lastSync >= SyncSeconds)
        {
            _sync.GetAwaiter().GetResult();
            (_lastSync, var handle) = (_now, _file.SafeFileHandle);
            _sync = Task.Run(() => RandomAccess.FlushToDisk(handle));
        }
    }

    public void Dispose()
    {
        Task.WaitAny(_sync);
        _writer.Dispose();
        _file.Dispose();
    }

    private sealed class Track(StreamInfo stream, int id)
    {
        private StreamInfo _latest = stream;

        public int Id => id;

        public double LastOffsetAt { get; set; } = double.NaN;

        public bool Fits(StreamInfo other)
        {
            var fits = ReferenceEquals(other, _latest)
                || ((other.Name, other.Type, other.Hostname, other.Format, other.RateHz, other.IsDecoderOutput)
                    == (_latest.Name, _latest.Type, _latest.Hostname, _latest.Format, _latest.RateHz, _latest.IsDecoderOutput)
                    && other.ReadChannels().SequenceEqual(_latest.ReadChannels()));
            _latest = fits ? other : _latest;
            return fits;
        }
    }
}

using System.Threading.Channels;
using OnlineBci.Streaming;
using OnlineBci.Streaming.Lsl;

namespace OnlineBci.Daemon.Storage;

/// <summary>Its properties are part of the JSON of <c>status</c>.</summary>
/// <param name="File">Null until EEG has arrived.</param>
/// <param name="Stopped">Why nothing more is recorded; null while it is.</param>
internal sealed record RecordingStatus(string? File, long Bytes, string? Stopped);

/// <summary>
/// Writes what comes in and what goes out to XDF, on a thread of its own. Whatever goes wrong, it stops with a warning: it never deletes
/// a recording to make room, and never makes anyone wait.
/// </summary>
internal sealed class Recorder : IDisposable
{
    private const int QueuedDeliveries = 1 << 16;
    private const int HeldBeforeEeg = 1000;

    // Left free, so that the state can still be saved.
    private const long ReserveBytes = 500_000_000;

    private static readonly TimeSpan FlushInterval = TimeSpan.FromMilliseconds(200);

    private readonly Channel<(Delivery Delivery, bool IsEeg)> _queue = Channel.CreateBounded<(Delivery, bool)>(QueuedDeliveries);
    private readonly ManualResetEventSlim _ending = new();
    private readonly string _folder;
    private readonly long _budgetBytes;
    private readonly TimeProvider _time;
    private readonly Action<string> _warn;
    private readonly Action<string> _announce;
    private readonly Thread _thread;
    private volatile RecordingStatus _status = new(null, 0, null);
    private volatile bool _hasOverflowed;

    // The recording thread's own.
    private readonly Queue<Delivery> _early = new();
    private RecordingTake? _take;
    private long _usedBytes;

    /// <param name="announce">Is told the path of each new file.</param>
    public Recorder(string folder, long budgetBytes, TimeProvider time, Action<string> announce, Action<string> warn)
    {
        (_folder, _budgetBytes, _time, _announce, _warn) = (folder, budgetBytes, time, announce, warn);
        _thread = new Thread(Run) { IsBackground = true, Name = "recorder" };
        _thread.Start();
    }

    public RecordingStatus Status => _status;

    /// <summary>For any thread.</summary>
    public void Add(Delivery delivery, bool isEeg = false)
    {
        if (_status.Stopped is null && !_queue.Writer.TryWrite((delivery, isEeg)))
        {
            _hasOverflowed = true;
        }
    }

    public void Dispose()
    {
        _ending.Set();
        _thread.Join();
    }

    private void Run()
    {
        try
        {
            for (var isLast = false; !isLast;)
            {
                isLast = _ending.Wait(FlushInterval);
                for (var count = _queue.Reader.Count; count > 0 && _queue.Reader.TryRead(out var item); count--)
                {
                    Take(item.Delivery, item.IsEeg);
                }

                Flush(isLast);
            }
        }
        catch (Exception error)
        {
            _status = _status with { Stopped = error.Message };
            _warn($"Decoding goes on, but recording has stopped: {error.Message}");
            while (_queue.Reader.TryRead(out _))
            {
            }
        }
        finally
        {
            _take?.Dispose();
        }
    }

    private void Take(Delivery delivery, bool isEeg)
    {
        if (isEeg && _take?.IsOf(delivery.Stream) != true)
        {
            Begin(delivery.Stream);
        }

        if (_take is not null)
        {
            _take.Add(delivery);
        }
        else if (!delivery.Stream.IsDecoderOutput)
        {
            _early.EnqueueWithin(HeldBeforeEeg, delivery);
        }
    }

    private void Begin(StreamInfo eeg)
    {
        Flush(isLast: true);
        _take?.Dispose();
        _take = null;
        OwnerOnly.CreateFolder(_folder);
        _usedBytes = new DirectoryInfo(_folder).EnumerateFiles("*.xdf").Sum(file => file.Length);
        RequireRoom(1);
        _take = new RecordingTake(_folder, _time.GetLocalNow(), eeg);
        _status = new RecordingStatus(_take.FullName, 0, null);
        _announce(_take.FullName);
        while (_early.TryDequeue(out var marker))
        {
            _take.Add(marker);
        }
    }

    private void Flush(bool isLast)
    {
        if (isLast)
        {
            _take?.Finish();
        }

        if (_take is { UnwrittenBytes: > 0 and var bytes })
        {
            RequireRoom(bytes);
            _take.Flush();
            (_usedBytes, _status) = (_usedBytes + bytes, _status with { Bytes = _status.Bytes + bytes });
        }

        if (_hasOverflowed)
        {
            throw new IOException("the disk is too slow.");
        }
    }

    private void RequireRoom(long bytes)
    {
        if (_usedBytes + bytes > _budgetBytes)
        {
            throw new IOException(
                $"the recordings in '{_folder}' have used up their budget of {_budgetBytes / 1e9:0.######} GB. Move some away, " +
                "or raise record.budget_gb.");
        }

        if (new DriveInfo(_folder) is { TotalSize: > 0 } disk
            && disk.AvailableFreeSpace - bytes < Math.Min(ReserveBytes, disk.TotalSize / 10))
        {
            throw new IOException($"the disk that holds '{_folder}' is full, but for the room that the state needs.");
        }
    }
}

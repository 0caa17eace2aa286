using OnlineBci.Decoding;

namespace OnlineBci.Daemon.Storage;

/// <summary>Its properties are part of the JSON of <c>status</c>.</summary>
/// <param name="Failure">Why the last attempt failed; null if it did not.</param>
internal sealed record StateStatus(string File, long Saves, DateTimeOffset? SavedAt, string? Failure);

/// <summary>
/// Saves an engine's state on a thread of its own: at intervals if it has changed, when the people change, and at the end.
/// </summary>
internal sealed class StateKeeper : IEventOutput, IDisposable
{
    private readonly StateFiles _files;
    private readonly DecodingEngine _engine;
    private readonly TimeProvider _time;
    private readonly Action<string> _warn;
    private readonly AutoResetEvent _wake = new(false);
    private readonly ITimer _timer;
    private readonly Thread _thread;
    private volatile StateStatus _status;
    private volatile bool _isEnding;
    private int _isUrgent;
    private int _forgotten;
    private int _erased;
    private long _savedRevision;

    public StateKeeper(StateFiles files, DecodingEngine engine, TimeSpan interval, TimeProvider time, Action<string> warn)
    {
        (_files, _engine, _time, _warn, _savedRevision) = (files, engine, time, warn, engine.Revision);
        _status = new StateStatus(files.Current, 0, null, null);
        _timer = time.CreateTimer(_ => _wake.Set(), null, interval, interval);
        _thread = new Thread(Run) { IsBackground = true, Name = "state" };
        _thread.Start();
    }

    public StateStatus Status => _status;

    public void Publish(DecoderEvent happened)
    {
        if (happened is PersonEvent { Reason: not PersonReason.Start } or RosterEvent)
        {
            Interlocked.Add(ref _forgotten, happened is RosterEvent { To: null } ? 1 : 0);
            Interlocked.Exchange(ref _isUrgent, 1);
            _wake.Set();
        }
    }

    /// <summary>Saves for the last time.</summary>
    /// <exception cref="IOException">That failed.</exception>
    public void Complete()
    {
        Dispose();
        if (_status.Failure is { } failure)
        {
            throw new IOException(
                $"What was learned since the last good save is lost, because '{_files.Current}' cannot be written: {failure}");
        }
    }

    public void Dispose()
    {
        _isEnding = true;
        _timer.Dispose();
        _wake.Set();
        _thread.Join();
    }

    private void Run()
    {
        Courtesy.Some.Adopt();
        for (var isLast = false; !isLast;)
        {
            _wake.WaitOne();
            isLast = _isEnding;
            try
            {
                SaveIfChanged();
            }
            catch (Exception error)
            {
                if (_status.Failure is null && !isLast)
                {
                    _warn($"Decoding goes on, but the state cannot be saved, and will be tried again: {error.Message}");
                }

                _status = _status with { Failure = error.Message };
            }
        }
    }

    private void SaveIfChanged()
    {
        var (revision, isUrgent, forgotten) =
            (_engine.Revision, Interlocked.Exchange(ref _isUrgent, 0) == 1, Volatile.Read(ref _forgotten));
        if ((revision == _savedRevision && !isUrgent) || _engine.Save() is not { } state)
        {
            return;
        }

        _files.Save(state);

        // Someone who asked to be forgotten must not live on in the previous copy.
        if (forgotten > _erased)
        {
            _files.Save(state);
            _erased = forgotten;
        }

        (_savedRevision, _status) = (revision, new StateStatus(_files.Current, _status.Saves + 1, _time.GetLocalNow(), null));
    }
}

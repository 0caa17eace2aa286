using OnlineBci.Decoding.Control;

namespace OnlineBci.Daemon.Outputs;

/// <summary>
/// Repeats the command, and has the age of the data looked at. It has a thread of its own, so it beats whether or not EEG arrives and
/// whatever the decoder, the learner and the thread pool are doing.
/// </summary>
internal sealed class Heartbeat : IDisposable
{
    private const int LooksPerBeat = 2;

    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(20);

    private readonly Controller _control;
    private readonly ManualResetEventSlim _ending = new(false, spinCount: 0);
    private readonly Thread _thread;

    public Heartbeat(Controller control)
    {
        _control = control;
        _thread = new Thread(Run) { IsBackground = true, Name = "heartbeat", Priority = ThreadPriority.Highest };
        _thread.Start();
    }

    /// <summary>The last beat is always stop.</summary>
    public void Dispose()
    {
        _control.ShutDown();
        _ending.Set();
        _thread.Join();
        _control.Beat();
    }

    private void Run()
    {
        for (var look = 0; !_ending.Wait(LookInterval); look = (look + 1) % LooksPerBeat)
        {
            if (look == 0)
            {
                _control.Beat();
            }
            else
            {
                _control.Current();
            }
        }
    }
}

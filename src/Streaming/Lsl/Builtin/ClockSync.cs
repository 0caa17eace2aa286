using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace OnlineBci.Streaming.Lsl.Builtin;

/// <summary>
/// Keeps measuring a peer's clock against ours. Of each wave of probes the one with the shortest round trip counts,
/// because it leaves the least room for the two directions to differ.
/// </summary>
internal sealed class ClockSync : IDisposable
{
    private const int Probes = 8;
    private const int AnswersNeeded = 6;
    private const int FirstAttempts = 4;
    private static readonly TimeSpan ProbeTimeout = TimeSpan.FromMilliseconds(128);
    private static readonly TimeSpan ProbeSpacing = TimeSpan.FromMilliseconds(64);
    private static readonly TimeSpan WaveSpacing = TimeSpan.FromSeconds(1.5);

    private readonly Func<double> _clock;
    private readonly Socket _socket;
    private readonly ManualResetEventSlim _stop = new();
    private readonly Thread _thread;
    private readonly byte[] _buffer = new byte[256];
    private double _offset;

    /// <summary>Returns once the first measurement is in.</summary>
    public ClockSync(IPEndPoint peer, Func<double> clock)
    {
        _clock = clock;
        _socket = new Socket(peer.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
        if (!Sockets.Try(() => _socket.Connect(peer)) || !Enumerable.Range(0, FirstAttempts).Any(_ => Measure(TimeSpan.Zero)))
        {
            _socket.Dispose();
            throw new LslException($"it does not answer clock probes at {peer}; does a firewall let UDP through?");
        }

        _thread = new Thread(KeepMeasuring) { IsBackground = true, Name = "LSL clock" };
        _thread.Start();
    }

    /// <summary>Ours minus the peer's, in seconds.</summary>
    public double Offset => Volatile.Read(ref _offset);

    public void Dispose()
    {
        _stop.Set();
        _thread.Join();
        _socket.Dispose();
    }

    private void KeepMeasuring()
    {
        while (!_stop.Wait(WaveSpacing))
        {
            Measure(ProbeSpacing);
        }
    }

    private bool Measure(TimeSpan spacing)
    {
        var wave = Random.Shared.Next();
        var answers = new List<(double RoundTrip, double Offset)>();
        for (var probe = 0; probe < Probes && !_stop.Wait(spacing); probe++)
        {
            Sockets.Try(
                () => _socket.Send(Encoding.ASCII.GetBytes(FormattableString.Invariant($"LSL:timedata\r\n{wave} {_clock():R}\r\n"))));
            var sent = Stopwatch.GetTimestamp();
            while (answers.Count <= probe
                && ProbeTimeout - Stopwatch.GetElapsedTime(sent) is { Ticks: > 0 } left
                && _socket.Poll(left, SelectMode.SelectRead))
            {
                answers.AddRange(ReadAnswer(wave));
            }
        }

        if (answers.Count >= AnswersNeeded)
        {
            Volatile.Write(ref _offset, answers.Min().Offset);
        }

        return answers.Count >= AnswersNeeded;
    }

    /// <summary>We sent at t0, the peer received at t1 and answered at t2, and we receive at t3.</summary>
    private (double RoundTrip, double Offset)[] ReadAnswer(int wave)
    {
        var t3 = _clock();
        var numbers = Encoding.ASCII.GetString(Sockets.Receive(_socket, _buffer, out _))
            .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
            .Select(text => double.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : double.NaN)
            .ToArray();
        return numbers is [var id, var t0, var t1, var t2] && id == wave && double.IsFinite(t0 + t1 + t2)
            ? [(t3 - t0 - (t2 - t1), (t0 - t1 + (t3 - t2)) / 2)]
            : [];
    }
}

using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace OnlineBci.Streaming.Lsl.Builtin;

/// <summary>A TCP connection whose reads are all bounded in size, and whose opening exchange is bounded in time.</summary>
internal sealed class Wire : IDisposable
{
    private static readonly TimeSpan RoomCheck = TimeSpan.FromMilliseconds(200);

    private readonly Socket _socket;
    private readonly long _opened = Stopwatch.GetTimestamp();
    private byte[] _buffer = new byte[1 << 16];
    private int _start;
    private int _end;

    public Wire(Socket socket)
    {
        _socket = socket;
        Sockets.Try(() =>
        {
            socket.NoDelay = true;

            // Markers may be silent for an hour, so only probes can tell that their sender has lost power.
            socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
            socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime, 5);
            socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveInterval, 1);
        });
    }

    /// <summary>What has been received and not yet consumed.</summary>
    public ReadOnlySpan<byte> Received => _buffer.AsSpan(_start.._end);

    /// <summary>A peer that has nothing more to say makes the socket readable only by leaving.</summary>
    public bool PeerHasLeft => Guard(() => _socket.Poll(0, SelectMode.SelectRead));

    public static Wire Connect(IPEndPoint peer)
    {
        var wire = new Wire(new Socket(peer.AddressFamily, SocketType.Stream, ProtocolType.Tcp));
        try
        {
            // A blocking connect has no timeout, and an asynchronous one would tie every later read to the thread pool.
            using var deadline = new CancellationTokenSource(LslLimits.Patience);
            using var abort = deadline.Token.Register(wire.Dispose);
            wire._socket.Connect(peer);
            return wire;
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            wire.Dispose();
            throw new LslException($"no connection to {peer} could be made; is it running, and does a firewall let TCP through?", error);
        }
    }

    public void Consume(int bytes) => _start += bytes;

    public void Send(byte[] bytes) => Send(bytes.AsMemory());

    public void Send(ReadOnlyMemory<byte> bytes) => Guard(() =>
    {
        while (!bytes.IsEmpty)
        {
            bytes = bytes[_socket.Send(bytes.Span, SocketFlags.None, out var error)..];
            _ = error == SocketError.Success
                || (error == SocketError.WouldBlock ? _socket.Poll(
                    RoomCheck, SelectMode.SelectWrite) : throw new SocketException((int)error));
        }

        return true;
    });

    /// <summary>From now on <see cref="Offer"/> may be used.</summary>
    public void StopBlocking() => Guard(() => _socket.Blocking = false);

    /// <summary>Sends as much as there is room for, and returns how much. A failure is left for the next <c>Send</c> to find.</summary>
    public int Offer(ReadOnlySpan<byte> bytes)
    {
        try
        {
            return _socket.Send(bytes, SocketFlags.None, out _);
        }
        catch (ObjectDisposedException)
        {
            return 0;
        }
    }

    public void SendLines(params IEnumerable<string> lines) =>
        Send(Encoding.UTF8.GetBytes(string.Concat(lines.Select(line => line + "\r\n"))));

    /// <summary>Waits for more bytes. The caller bounds the buffer, by consuming or by giving up.</summary>
    public bool ReceiveMore(TimeSpan timeout) => TryReceive(timeout) switch
    {
        null => false,
        0 => throw new LslException("the connection was closed"),
        _ => true,
    };

    /// <summary>Waits for more of the opening exchange.</summary>
    public void ReceiveMore()
    {
        if (!ReceiveMore(TimeLeft()))
        {
            throw TooSlow();
        }
    }

    public string ReadLine()
    {
        while (true)
        {
            var length = Received.IndexOf((byte)'\n');
            if ((length < 0 ? Received.Length : length) > LslLimits.LineBytes)
            {
                throw new LslException($"it sent a line longer than the limit of {LslLimits.LineBytes} bytes");
            }

            if (length >= 0)
            {
                var line = Encoding.UTF8.GetString(Received[..length]).Trim();
                Consume(length + 1);
                return line;
            }

            ReceiveMore();
        }
    }

    /// <summary>Reads <c>Name: value</c> lines up to an empty one. A semicolon starts a comment.</summary>
    public Dictionary<string, string> ReadHeaders()
    {
        var headers = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        for (var count = 0; ReadLine() is not "" and var line; count++)
        {
            if (count == LslLimits.HeaderLines)
            {
                throw new LslException($"it sent more than the limit of {LslLimits.HeaderLines} header lines");
            }

            if (line.Split(';')[0].Split(':', 2, StringSplitOptions.TrimEntries) is [var name, var value])
            {
                headers[name] = value;
            }
        }

        return headers;
    }

    public ReadOnlySpan<byte> ReadToEnd(int limit)
    {
        while ((TryReceive(TimeLeft()) ?? throw TooSlow()) > 0)
        {
            if (Received.Length > limit)
            {
                throw new LslException($"it sent more than the limit of {limit} bytes");
            }
        }

        return Received;
    }

    public void Dispose()
    {
        // Without the shutdown, closing resets the connection and the peer loses what it has not read yet.
        try
        {
            _socket.Shutdown(SocketShutdown.Both);
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            // It was never connected, or is closed already.
        }

        _socket.Dispose();
    }

    private int? TryReceive(TimeSpan timeout)
    {
        Received.CopyTo(_buffer);
        (_start, _end) = (0, _end - _start);
        if (_end == _buffer.Length)
        {
            Array.Resize(ref _buffer, 2 * _buffer.Length);
        }

        var count = Guard(() => _socket.Poll(timeout, SelectMode.SelectRead) ? _socket.Receive(_buffer.AsSpan(_end)) : (int?)null);
        _end += count ?? 0;
        return count;
    }

    private TimeSpan TimeLeft() => LslLimits.Patience - Stopwatch.GetElapsedTime(_opened) is { Ticks: > 0 } left ? left : throw TooSlow();

    private static LslException TooSlow() => new($"it did not answer within {LslLimits.Patience.TotalSeconds} s");

    private static T Guard<T>(Func<T> operation)
    {
        try
        {
            return operation();
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            throw new LslException($"the connection broke: {error.Message}", error);
        }
    }
}

using System.Buffers;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace OnlineBci.Streaming.Lsl.Builtin;

/// <summary>Publishes a stream. One thread answers datagrams and accepts connections; each connection gets a thread of its own.</summary>
internal sealed class BuiltinOutlet : ILslOutlet
{
    private static readonly TimeSpan StopCheck = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan Farewell = TimeSpan.FromSeconds(1);

    private readonly List<Socket> _listeners = [];
    private readonly ArrayBufferWriter<byte> _encoded = new();
    private readonly Responder _responder;
    private readonly Thread _thread;
    private volatile bool _disposed;

    // Replaced, never changed, and only by the listening thread, so that a push never waits for that thread.
    private volatile OutletSession[] _sessions = [];

    public BuiltinOutlet(StreamInfo info, LslConfig config, Func<double> clock)
    {
        var (v4, v6) = (Listen(config, AddressFamily.InterNetwork), Listen(config, AddressFamily.InterNetworkV6));
        if (v4 == StreamAddress.None && v6 == StreamAddress.None)
        {
            throw new InputException($"No port could be opened for the LSL stream '{info.Name}'. Check the [ports] of lsl_api.cfg.");
        }

        // liblsl lower-cases a uid before comparing it; Guid's text is lower case already.
        Info = info with
        {
            Uid = Guid.NewGuid().ToString(),
            Hostname = Dns.GetHostName(),
            SessionId = config.SessionId,
            CreatedAt = clock(),
            V4 = v4,
            V6 = v6,
        };
        _responder = new Responder(Info, clock);
        _thread = new Thread(Serve) { IsBackground = true, Name = "LSL outlet" };
        _thread.Start();
    }

    public StreamInfo Info { get; }

    public bool HasConsumers => Array.Exists(_sessions, session => session.Backlog is not null);

    public void Push(Chunk chunk)
    {
        chunk.RequireShapeOf(Info);
        lock (_encoded)
        {
            _encoded.ResetWrittenCount();
            foreach (var session in _sessions)
            {
                if (session.Backlog is { } backlog)
                {
                    if (_encoded.WrittenCount == 0)
                    {
                        SampleEncoder.Encode(chunk, Info, _encoded);
                    }

                    backlog.Add(_encoded.WrittenSpan, chunk.Count);
                }
            }
        }
    }

    /// <summary>Consumers get a second to take what is still queued for them.</summary>
    public void Dispose()
    {
        _disposed = true;
        _thread.Join();
        _listeners.ForEach(socket => socket.Dispose());
        var started = Stopwatch.GetTimestamp();
        foreach (var session in _sessions)
        {
            session.Close(Farewell - Stopwatch.GetElapsedTime(started));
        }
    }

    private StreamAddress Listen(LslConfig config, AddressFamily family)
    {
        var address = StreamAddress.None;
        if (config.Families.Contains(family))
        {
            Sockets.Try(() =>
            {
                address = new StreamAddress("", Open(SocketType.Stream), Open(SocketType.Dgram));
                _listeners.AddRange(Sockets.BindMulticastPort(config, family) is { } shared ? [shared] : []);
            });
        }

        return address;

        int Open(SocketType type)
        {
            _listeners.Add(Sockets.BindInRange(config, family, type));
            return _listeners[^1].Port();
        }
    }

    private void Serve()
    {
        var buffer = new byte[LslLimits.DatagramBytes];
        while (!_disposed)
        {
            foreach (var socket in Sockets.Readable(_listeners, StopCheck))
            {
                if (socket.SocketType == SocketType.Stream)
                {
                    Sockets.Try(() => Admit(socket.Accept()));
                }
                else if (_responder.Answer(Sockets.Receive(socket, buffer, out var sender), sender) is var (answer, target))
                {
                    Sockets.Try(() => socket.SendTo(answer, target));
                }
            }
        }
    }

    private void Admit(Socket connection)
    {
        var live = Array.FindAll(_sessions, session => session.IsAlive);
        if (live.Length < LslLimits.ConsumersPerOutlet)
        {
            var session = new OutletSession(new Wire(connection), Info, _responder);
            _sessions = [.. live, session];
            session.Start();
        }
        else
        {
            connection.Dispose();
        }
    }
}

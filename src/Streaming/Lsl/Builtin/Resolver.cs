using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace OnlineBci.Streaming.Lsl.Builtin;

/// <summary>Asks over UDP which streams match a predicate.</summary>
internal sealed class Resolver(LslConfig config)
{
    // A datagram may be lost, so each round asks twice.
    private const int Waves = 2;
    private static readonly TimeSpan WaveTime = TimeSpan.FromMilliseconds(200);

    public IReadOnlyCollection<StreamInfo> Ask(string predicate)
    {
        var found = new Dictionary<string, StreamInfo>();
        var queryId = $"{Random.Shared.NextInt64()}";
        var sockets = new List<Socket>();
        try
        {
            foreach (var family in config.Families)
            {
                Sockets.Try(() => sockets.Add(Sockets.BindInRange(config, family, SocketType.Dgram)));
            }

            if (sockets.Count == 0)
            {
                throw new InputException("This machine offers no IP version that ports.IPv6 in lsl_api.cfg allows.");
            }

            for (var wave = 0; wave < Waves; wave++)
            {
                sockets.ForEach(socket => Send(socket, $"LSL:shortinfo\r\n{predicate}\r\n{socket.Port()} {queryId}\r\n"));
                Collect(sockets, queryId, found);
            }
        }
        finally
        {
            sockets.ForEach(socket => socket.Dispose());
        }

        return found.Values;
    }

    private void Send(Socket socket, string query)
    {
        Sockets.Try(() => socket.EnableBroadcast = true);
        var message = Encoding.UTF8.GetBytes(query);

        // A unicast to the shared port reaches only one outlet, so this machine is always asked port by port as well.
        var peers = config.KnownPeers.SelectMany(AddressesOf).Append(Sockets.Loopback(socket.AddressFamily)).Distinct();
        var targets = peers
            .SelectMany(peer => Enumerable.Range(config.BasePort, config.PortRange).Select(port => new IPEndPoint(peer, port)))
            .Concat(config.QueryAddresses.Select(address => new IPEndPoint(address, config.MulticastPort)));
        foreach (var target in targets.Where(target => target.AddressFamily == socket.AddressFamily))
        {
            Sockets.SendEverywhere(socket, message, target, config);
        }
    }

    private static IPAddress[] AddressesOf(string peer)
    {
        try
        {
            return Dns.GetHostAddresses(peer);
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            return []; // That machine is switched off or gone; the others may still answer.
        }
    }

    private static void Collect(List<Socket> sockets, string queryId, Dictionary<string, StreamInfo> found)
    {
        var buffer = new byte[LslLimits.DatagramBytes];
        var started = Stopwatch.GetTimestamp();
        while (WaveTime - Stopwatch.GetElapsedTime(started) is { Ticks: > 0 } left)
        {
            foreach (var socket in Sockets.Readable(sockets, left))
            {
                if (ParseAnswer(Sockets.Receive(socket, buffer, out var sender), queryId) is { } stream
                    && (found.Count < LslLimits.ResolvedStreams || found.ContainsKey(stream.Uid)))
                {
                    found[stream.Uid] = At(found.GetValueOrDefault(stream.Uid, stream), sender.Address);
                }
            }
        }
    }

    private static StreamInfo? ParseAnswer(ReadOnlySpan<byte> answer, string queryId)
    {
        var lineEnd = answer.IndexOf((byte)'\n');
        try
        {
            return lineEnd > 0 && Encoding.UTF8.GetString(answer[..lineEnd]).Trim() == queryId ? StreamXml.Parse(answer[lineEnd..]) : null;
        }
        catch (LslException)
        {
            return null; // One faulty peer must not hide the rest.
        }
    }

    // The first answer came by the quickest route, so its address stays.
    private static StreamInfo At(StreamInfo stream, IPAddress sender) => sender.AddressFamily switch
    {
        AddressFamily.InterNetwork when stream.V4.Host == "" => stream with { V4 = stream.V4 with { Host = sender.ToString() } },
        AddressFamily.InterNetworkV6 when stream.V6.Host == "" => stream with { V6 = stream.V6 with { Host = sender.ToString() } },
        _ => stream,
    };
}

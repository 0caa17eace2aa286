using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;

namespace OnlineBci.Streaming.Lsl.Builtin;

/// <summary>Opens sockets where the configuration wants them.</summary>
internal static class Sockets
{
    /// <summary>Binds the first free port of the range, where firewalls are opened and known peers are asked.</summary>
    public static Socket BindInRange(LslConfig config, AddressFamily family, SocketType type)
    {
        int[] ports = [.. Enumerable.Range(config.BasePort, config.PortRange), .. config.AllowRandomPorts ? [0] : Array.Empty<int>()];
        foreach (var port in ports)
        {
            var socket = new Socket(family, type, ProtocolType.Unspecified);
            try
            {
                socket.Bind(new IPEndPoint(IsConfined(config) ? Loopback(family) : Any(family), port));
                if (type == SocketType.Stream)
                {
                    socket.Listen();
                }

                return socket;
            }
            catch (SocketException error)
            {
                socket.Dispose();
                if (error.SocketErrorCode is not (SocketError.AddressAlreadyInUse or SocketError.AccessDenied))
                {
                    throw;
                }
            }
        }

        throw new InputException(
            $"All {config.PortRange} LSL ports from {config.BasePort} are taken. Raise ports.PortRange in lsl_api.cfg.");
    }

    /// <summary>The port that all outlets of a machine share, joined to the scope's groups; null if it cannot be had.</summary>
    public static Socket? BindMulticastPort(LslConfig config, AddressFamily family)
    {
        var socket = new Socket(family, SocketType.Dgram, ProtocolType.Udp);
        socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.ReuseAddress, true);
        if (!Try(() => socket.Bind(new IPEndPoint(config.ListenAddress ?? Any(family), config.MulticastPort))))
        {
            socket.Dispose();
            return null;
        }

        foreach (var group in config.QueryAddresses.Where(address => address.AddressFamily == family && IsMulticast(address)))
        {
            foreach (var index in InterfaceIndices(config, family))
            {
                object membership = family == AddressFamily.InterNetwork
                    ? new MulticastOption(group, index)
                    : new IPv6MulticastOption(group, index);
                Try(() => socket.SetSocketOption(Level(family), SocketOptionName.AddMembership, membership));
            }
        }

        return socket;
    }

    /// <summary>Sends to a unicast or broadcast address, or to a multicast group out of every interface.</summary>
    public static void SendEverywhere(Socket socket, byte[] message, IPEndPoint target, LslConfig config)
    {
        if (!IsMulticast(target.Address))
        {
            Try(() => socket.SendTo(message, target));
            return;
        }

        var family = target.AddressFamily;
        foreach (var index in InterfaceIndices(config, family))
        {
            Try(() =>
            {
                // IPv4 takes the index where an address would stand, so in network order.
                var outbound = family == AddressFamily.InterNetwork ? IPAddress.HostToNetworkOrder(index) : index;
                socket.SetSocketOption(Level(family), SocketOptionName.MulticastInterface, outbound);
                socket.SetSocketOption(Level(family), SocketOptionName.MulticastTimeToLive, config.Ttl);
                socket.SendTo(message, target);
            });
        }
    }

    /// <summary>Takes one datagram. Empty if what was waiting was an error, such as Windows' "port unreachable".</summary>
    public static Span<byte> Receive(Socket socket, byte[] buffer, out IPEndPoint sender)
    {
        EndPoint source = new IPEndPoint(Any(socket.AddressFamily), 0);
        var length = 0;
        Try(() => length = socket.ReceiveFrom(buffer, ref source));
        sender = (IPEndPoint)source;
        return buffer.AsSpan(0, length);
    }

    /// <summary>For steps that fail on any machine with a cable out or without IPv6, while the others still serve.</summary>
    public static bool Try(Action step)
    {
        try
        {
            step();
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }

    public static List<Socket> Readable(IEnumerable<Socket> sockets, TimeSpan timeout)
    {
        var readable = sockets.ToList();
        Socket.Select(readable, null, null, timeout);
        return readable;
    }

    public static int Port(this Socket socket) => ((IPEndPoint)socket.LocalEndPoint!).Port;

    public static IPAddress Loopback(AddressFamily family) =>
        family == AddressFamily.InterNetwork ? IPAddress.Loopback : IPAddress.IPv6Loopback;

    private static IPAddress Any(AddressFamily family) => family == AddressFamily.InterNetwork ? IPAddress.Any : IPAddress.IPv6Any;

    // Whoever listens on loopback and asks nobody else wants no open port at all; liblsl would still open its data ports.
    private static bool IsConfined(LslConfig config) =>
        config.ListenAddress is { } listening
        && config.QueryAddresses.Append(listening).All(IPAddress.IsLoopback)
        && config.KnownPeers.All(
            peer => peer == "localhost" || (IPAddress.TryParse(peer, out var address) && IPAddress.IsLoopback(address)));

    private static SocketOptionLevel Level(AddressFamily family) =>
        family == AddressFamily.InterNetwork ? SocketOptionLevel.IP : SocketOptionLevel.IPv6;

    private static bool IsMulticast(IPAddress address) =>
        address.IsIPv6Multicast || (address.AddressFamily == AddressFamily.InterNetwork && address.GetAddressBytes()[0] >> 4 == 0b1110);

    private static IEnumerable<int> InterfaceIndices(LslConfig config, AddressFamily family) =>
        from properties in NetworkInterface.GetAllNetworkInterfaces().Where(card => card.SupportsMulticast).Select(
            card => card.GetIPProperties())
        where properties.UnicastAddresses.Any(own =>
            own.Address.AddressFamily == family && (config.Interfaces.Count == 0 || config.Interfaces.Contains(own.Address)))
        select family == AddressFamily.InterNetwork ? properties.GetIPv4Properties().Index : properties.GetIPv6Properties().Index;
}

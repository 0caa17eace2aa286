using System.Net;
using System.Net.Sockets;

namespace OnlineBci.Streaming.Lsl;

/// <summary>The part of <c>lsl_api.cfg</c> that decides where streams are looked for and offered. Defaults are liblsl's.</summary>
internal sealed record LslConfig
{
    private const string V6Group = "113D:6FDD:2C17:A643:FFE2:1BD1:3CD2";

    // Each scope adds its addresses to those of the scopes before it.
    private static readonly (string Name, string Addresses, string? V6Prefix, int Ttl)[] Scopes =
    [
        ("machine", "{127.0.0.1}", null, 0),
        ("link", "{255.255.255.255, 224.0.0.1, 224.0.0.183}", "FF02", 1),
        ("site", "{239.255.172.215}", "FF05", 24),
        ("organization", "{}", "FF08", 32),
        ("global", "{}", "FF0E", 255),
    ];

    /// <summary>The file as it was read; empty if there is none.</summary>
    public required string Text { get; init; }

    public required int MulticastPort { get; init; }

    public required int BasePort { get; init; }

    public required int PortRange { get; init; }

    public required bool AllowRandomPorts { get; init; }

    public required IReadOnlyList<AddressFamily> Families { get; init; }

    /// <summary>Where queries go, on the multicast port.</summary>
    public required IReadOnlyList<IPAddress> QueryAddresses { get; init; }

    public required int Ttl { get; init; }

    public required IPAddress? ListenAddress { get; init; }

    /// <summary>Addresses of the interfaces to multicast on; empty for all.</summary>
    public required IReadOnlyList<IPAddress> Interfaces { get; init; }

    public required IReadOnlyList<string> KnownPeers { get; init; }

    public required string SessionId { get; init; }

    public static LslConfig Load()
    {
        // liblsl ignores an LSLAPICFG that is missing and multicasts instead, which is what such a file is there to prevent.
        var home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        string[] usual = ["lsl_api.cfg", Path.Combine(home, "lsl_api", "lsl_api.cfg"), "/etc/lsl_api/lsl_api.cfg"];
        var path = Environment.GetEnvironmentVariable("LSLAPICFG") is { Length: > 0 } named ? named : usual.FirstOrDefault(File.Exists);
        return path is null ? Parse("", "defaults") : Parse(TextFile.Read(path, "LSL configuration"), path);
    }

    public static LslConfig Parse(string text, string origin)
    {
        var ini = new IniFile(text, origin);
        var scopeNames = Scopes.Select(scope => scope.Name).ToArray();
        var scopes = Scopes[..(Array.IndexOf(scopeNames, ini.Choice("multicast.ResolveScope", "site", scopeNames)) + 1)];
        AddressFamily[] families = ini.Choice("ports.IPv6", "allow", ["allow", "allowed", "disable", "disabled", "force", "forced"]) switch
        {
            "disable" or "disabled" => [AddressFamily.InterNetwork],
            "force" or "forced" => [AddressFamily.InterNetworkV6],
            _ => [AddressFamily.InterNetwork, AddressFamily.InterNetworkV6],
        };
        var group = ini.Text("multicast.IPv6MulticastGroup", V6Group);
        var addresses = ini.Addresses("multicast.AddressesOverride", "{}") is { Length: > 0 } chosen ? chosen :
        [
            .. scopes.SelectMany(scope => ini.Addresses($"multicast.{scope.Name}Addresses", scope.Addresses)),
            .. scopes.Where(scope => scope.V6Prefix is not null)
                .Select(scope => ini.Address("multicast.IPv6MulticastGroup", $"{scope.V6Prefix}:{group}")),
        ];
        var basePort = ini.Integer("ports.BasePort", 16_572, 1, 65_535);
        return new LslConfig
        {
            Text = text,
            MulticastPort = ini.Integer("ports.MulticastPort", 16_571, 1, 65_535),
            BasePort = basePort,
            PortRange = ini.Integer("ports.PortRange", Math.Min(32, 65_536 - basePort), 1, 65_536 - basePort),
            AllowRandomPorts = ini.Choice("ports.AllowRandomPorts", "1", ["1", "true", "0", "false"]) is "1" or "true",
            Families = families,
            QueryAddresses = [.. addresses.Where(address => families.Contains(address.AddressFamily))],
            Ttl = ini.Integer("multicast.TTLOverride", -1, -1, 255) is var ttl and >= 0 ? ttl : scopes[^1].Ttl,
            ListenAddress = ini.Addresses("multicast.ListenAddress", "").FirstOrDefault(),
            Interfaces = ini.Addresses("multicast.Interfaces", "{}"),
            KnownPeers = ini.Set("lab.KnownPeers", "{}"),
            SessionId = ini.Text("lab.SessionID", "default"),
        };
    }

    public LslConfig OnLoopback() => this with
    {
        Families = [AddressFamily.InterNetwork],
        QueryAddresses = [IPAddress.Loopback],
        ListenAddress = IPAddress.Loopback,
        KnownPeers = [],
    };
}

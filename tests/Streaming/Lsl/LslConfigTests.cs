using System.Net;
using OnlineBci.Streaming;
using OnlineBci.Streaming.Lsl;

namespace OnlineBci.Tests.Streaming.Lsl;

public class LslConfigTests
{
    [Fact]
    public void The_defaults_are_liblsls()
    {
        var config = LslConfig.Parse("[ports]\r\nIPv6 = disable", "test");
        Assert.Equal(
            (16571, 16572, 32, 24, "default"), (config.MulticastPort, config.BasePort, config.PortRange, config.Ttl, config.SessionId));
        Assert.Equal(
            ["127.0.0.1", "255.255.255.255", "224.0.0.1", "224.0.0.183", "239.255.172.215"], config.QueryAddresses.Select(a => $"{a}"));
    }

    [Fact]
    public void Overrides_replace_the_scope()
    {
        var config =
            LslConfig.Parse("; note\n[multicast]\nAddressesOverride = {127.0.0.1, ::1}\nTTLOverride=3\n[lab]\nKnownPeers = {a, b}", "test");
        Assert.Equal([IPAddress.Loopback, IPAddress.IPv6Loopback], config.QueryAddresses);
        Assert.Equal(3, config.Ttl);
        Assert.Equal(["a", "b"], config.KnownPeers);
    }

    [Theory]
    [InlineData("[multicast]\nResolveScope = planet", "multicast.ResolveScope is 'planet'")]
    [InlineData("[ports]\nBasePort = 70000", "ports.BasePort is '70000'")]
    [InlineData("[multicast]\nListenAddress = here", "IP addresses")]
    [InlineData("[ports]\n\nnonsense", "Line 3")]
    public void A_fault_is_named_instead_of_falling_back_to_multicast(string text, string fault) =>
        Assert.Contains(fault, Assert.Throws<InputException>(() => LslConfig.Parse(text, "test")).Message);
}

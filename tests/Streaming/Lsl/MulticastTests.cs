using System.Diagnostics;
using System.Text.Json;
using OnlineBci.Recordings.Simulation;

namespace OnlineBci.Tests.Streaming.Lsl;

/// <summary>Default discovery between two hosts, which are network namespaces that the test makes and that reach nothing else.</summary>
public class MulticastTests
{
    private const string TwoHosts = """
        set -e
        ip link set lo up
        mkfifo ready
        unshare --net sh -c '
            echo > ready
            read go < ready
            ip link set lo up
            ip address add 198.51.100.2/24 dev far
            ip address add 2001:db8::2/64 dev far nodad
            ip link set far up
            ip route add default dev far
            exec dotnet "$0" play eeg.edf --loop --lsl "$1"' "$1" "$2" >&2 &
        player=$!
        trap 'kill $player' EXIT
        read up < ready
        ip link add near type veth peer name far netns $player
        ip address add 198.51.100.1/24 dev near
        ip address add 2001:db8::1/64 dev near nodad
        ip link set near up
        ip route add default dev near
        echo > ready
        for attempt in $(seq 8); do
            dotnet "$1" streams --json --lsl "$3" > streams.json
            if grep -q '"C3"' streams.json; then break; fi
        done
        cat streams.json
        """;

    // The decoder starts between two amplifiers, so one of its streams is there before it and one comes after.
    private const string NoNetwork = """
        ip link set lo up
        dotnet "$1" play eeg.edf --loop --lsl builtin --name Early 2> early.log &
        early=$!
        until grep -q Playing early.log; do sleep 0.1; done
        dotnet "$1" run --lsl builtin --state off --eeg Late.EEG --markers Early.Cues 2> run.log &
        run=$!
        until grep -q "No stream named" run.log; do sleep 0.1; done
        dotnet "$1" play eeg.edf --loop --lsl builtin --name Late 2> late.log &
        trap 'kill $early $run $!' EXIT
        for attempt in $(seq 600); do
            if [ "$(grep -c 'Connected to' run.log)" = 2 ]; then break; fi
            sleep 0.1
        done
        cat run.log
        """;

    [Fact]
    public void With_no_network_at_all_local_streams_are_found_in_any_order_of_starting()
    {
        var (output, log) = InNamespace(NoNetwork, config: "");
        Assert.All(
            ["EEG stream 'Late.EEG'", "marker stream 'Early.Cues'"],
            words => Assert.True(output.Contains(words, StringComparison.Ordinal), log + output));
    }

    [Theory]
    [InlineData("builtin", "builtin", "")]
    [InlineData("builtin", "builtin", "[ports]\nIPv6 = force")]
    [InlineData("builtin", "builtin", "[multicast]\nAddressesOverride = {239.255.172.215}")]
    [InlineData("builtin", "liblsl", "[multicast]\nAddressesOverride = {239.255.172.215}")]
    [InlineData("liblsl", "builtin", "[multicast]\nAddressesOverride = {239.255.172.215}")]
    public void A_stream_on_another_host_is_found_and_described(string sender, string receiver, string config)
    {
        var (output, log) = InNamespace(TwoHosts, config, sender, receiver);
        Assert.True(output.Contains("\"C3\"", StringComparison.Ordinal), log + output);
        Assert.Contains(JsonDocument.Parse(output).RootElement.GetProperty("streams").EnumerateArray(), stream =>
            $"{stream.GetProperty("name")}" == "Playback.EEG");
    }

    private static (string Output, string Log) InNamespace(string script, string config, params string[] arguments)
    {
        Assert.SkipUnless(
            OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess && File.Exists("/usr/sbin/ip"), "It needs root and iproute2.");
        using var scratch = new Scratch();
        scratch.Write("eeg.edf", SampleFiles.Edf(new SimulatedPerson(Scenario.Demo with { TrialsPerPerson = 2 }, 1)));
        var start = new ProcessStartInfo("unshare", ["--net", "sh", "-c", script, "sh", Cli.Program, .. arguments])
        {
            WorkingDirectory = scratch.Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["LSLAPICFG"] = scratch.Write("lsl_api.cfg", config + "\n"), ["ONLINE_BCI_LIBLSL"] = Outside.Liblsl },
        };

        using var hosts = Process.Start(start)!;
        var log = hosts.StandardError.ReadToEnd();
        return (hosts.StandardOutput.ReadToEnd(), log);
    }
}

namespace OnlineBci.Tests.Daemon;

/// <summary>No real robot, and no real rosbridge: see <see cref="RosbridgeServer"/>.</summary>
public sealed class RosTests : IDisposable
{
    private readonly Rig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public void Commands_become_twists_through_a_restart_of_the_bridge_and_end_with_zero()
    {
        int port;
        Cli run;
        using (var first = new RosbridgeServer())
        {
            port = first.Port;
            run = _rig.Run("--arm", "--ros", $"ws://127.0.0.1:{port}");
            Eventually.True(() => first.Published.Count >= 10);
            Assert.Equal(["/cmd_vel: 0 0 0 0 0 0"], first.Published.Distinct());
        }

        run.WaitForLog("rosbridge is out of reach");
        _rig.Wear();
        using var second = new RosbridgeServer(port);
        Eventually.True(() =>
            second.Published.Distinct().Count() == 3 && !second.Published.Last().EndsWith(" 0", StringComparison.Ordinal));
        Assert.Equal(0, run.Stop().ExitCode);

        Assert.Equal(
            ["/cmd_vel: 0 0 0 0 0 -0.5", "/cmd_vel: 0 0 0 0 0 0", "/cmd_vel: 0 0 0 0 0 0.5"],
            second.Published.Distinct().Order(StringComparer.Ordinal));
        Assert.Equal(("/cmd_vel: 0 0 0 0 0 0", "/cmd_vel: 0 0 0 0 0 0"), (second.Published.First(), second.Published.Last()));
        Assert.Empty(second.Violations);
    }

    [Fact]
    public void The_map_the_topic_and_stamped_messages_are_settings_and_silence_gives_zero()
    {
        using var scratch = new Scratch();
        using var bridge = new RosbridgeServer();
        _rig.Run("--arm", "--config", scratch.Write("ros.json", $$"""
            { "ros": { "url": "ws://127.0.0.1:{{bridge.Port}}", "topic": "/chair/cmd", "message": "TwistStamped", "frame_id": "a\"b",
                       "map": { "left_hand": { "linear": { "x": 1 } } } } }
            """));
        _rig.Wear();
        Eventually.True(() => bridge.Published.LastOrDefault() == "/chair/cmd in a\"b: 1 0 0 0 0 0");
        _rig.Silence();
        Eventually.True(() => bridge.Published.TakeLast(20).All(message => message == "/chair/cmd in a\"b: 0 0 0 0 0 0"));
        Assert.Empty(bridge.Violations);
    }

    [Fact]
    public void What_the_bridge_complains_of_is_logged()
    {
        using var bridge = new RosbridgeServer(existingType: "geometry_msgs/TwistStamped");
        _rig.Run("--ros", $"ws://127.0.0.1:{bridge.Port}")
            .WaitForLog("rosbridge complains: /cmd_vel is of type geometry_msgs/TwistStamped");
    }
}

namespace OnlineBci.Daemon.Outputs.Ros;

internal enum RosMessage
{
    Twist,
    TwistStamped,
}

/// <summary>Metres and radians a second. In ROS x is forward, y is left and z is up, so a positive turn about z is to the left.</summary>
internal sealed record Twist(
    double LinearX = 0, double LinearY = 0, double LinearZ = 0, double AngularX = 0, double AngularY = 0, double AngularZ = 0)
{
    public static Twist Zero { get; } = new();

    public static Twist DefaultFor(string className) => Streaming.Cues.CueVocabulary.GdfCode(className) switch
    {
        769 => new(AngularZ: 0.5),
        770 => new(AngularZ: -0.5),
        771 => new(LinearX: 0.2),
        _ => Zero,
    };
}

internal sealed record RosSettings
{
    /// <summary>Of a rosbridge server; null for no ROS output.</summary>
    public Uri? Url { get; init; }

    public string Topic { get; init; } = "/cmd_vel";

    public RosMessage Message { get; init; } = RosMessage.Twist;

    public string FrameId { get; init; } = "base_link";

    public double RateHz { get; init; } = 20;

    /// <summary>By class. Stop, and any class that is not here, is zero.</summary>
    public IReadOnlyDictionary<string, Twist> Map { get; init; } = new Dictionary<string, Twist>();
}

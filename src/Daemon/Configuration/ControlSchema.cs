using System.Text.RegularExpressions;
using OnlineBci.Daemon.Outputs.Ros;
using OnlineBci.Decoding;
using OnlineBci.Decoding.Control;

namespace OnlineBci.Daemon.Configuration;

/// <summary>The settings that decide what moves.</summary>
internal static partial class ControlSchema
{
    private const double MaxVelocity = 10;

    private static readonly string[] Axes = ["linear.x", "linear.y", "linear.z", "angular.x", "angular.y", "angular.z"];

    public static ControlSettings Control(SettingsReader read, ControlSettings defaults, int classes)
    {
        var control = new ControlSettings
        {
            TimeConstantSeconds = read.Number("control.time_constant_seconds", defaults.TimeConstantSeconds, 0.001, 60),
            Threshold = read.Number("control.threshold", Math.Round((1 + 1.0 / classes) / 2, 2), 0, 1),
            Hysteresis = read.Number("control.hysteresis", defaults.Hysteresis, 0, 1),
            DwellSeconds = read.Number("control.dwell_seconds", defaults.DwellSeconds, 0, 60),
            RefractorySeconds = read.Number("control.refractory_seconds", defaults.RefractorySeconds, 0, 60),
            CalibrationTrials = read.Integer("control.calibration_trials", defaults.CalibrationTrials, 6, 300),
            RecentTrials = read.Integer("control.recent_trials", defaults.RecentTrials, 10, 300),
            Significance = read.Number("control.significance", defaults.Significance, 1e-9, 0.2),
            SilenceSeconds = read.Number("control.silence_seconds", defaults.SilenceSeconds, 0.02, 5),
            MaxLagSeconds = read.Number("control.max_lag_seconds", defaults.MaxLagSeconds, 0.02, 5),
        };

        // Otherwise a model that knows nothing would keep a command going.
        read.Require(
            control.Threshold - control.Hysteresis > 1.0 / classes + 1e-9,
            $"control.threshold ({control.Threshold}) less control.hysteresis ({control.Hysteresis}) must be above chance, " +
            $"which is {1.0 / classes:0.###}");
        return control;
    }

    public static RosSettings Ros(SettingsReader read, RosSettings defaults, DecoderSettings decoder)
    {
        var ros = new RosSettings
        {
            Url = read.WebSocketUrl("ros.url", defaults.Url),
            Topic = read.Name("ros.topic", defaults.Topic)!,
            Message = read.Choice("ros.message", defaults.Message),
            FrameId = read.Name("ros.frame_id", defaults.FrameId)!,
            RateHz = read.Number("ros.rate_hz", defaults.RateHz, 10, 200),
            Map = decoder.Classes.Where((_, k) => k != decoder.RestClass).Distinct()
                .ToDictionary(name => name, name => TwistOf(read, name)),
        };
        read.Require(TopicName().IsMatch(ros.Topic), $"ros.topic is '{ros.Topic}' and must be a ROS name such as /cmd_vel");
        read.Require(
            ros.Url is null || ros.Map.Values.Any(twist => twist != Twist.Zero),
            $"ros.url is given and no class has a velocity; give one as in ros.map.{ros.Map.Keys.FirstOrDefault()}.linear.x");
        return ros;
    }

    // Whoever gives one axis of a class would not expect the default of another to stay.
    private static Twist TwistOf(SettingsReader read, string className) =>
        Array.ConvertAll(Axes, axis => read.Number($"ros.map.{className}.{axis}", double.NaN, -MaxVelocity, MaxVelocity)) is var given
        && !Array.TrueForAll(given, double.IsNaN)
        && Array.ConvertAll(given, value => double.IsNaN(value) ? 0 : value) is [var x, var y, var z, var roll, var pitch, var yaw]
            ? new Twist(x, y, z, roll, pitch, yaw)
            : Twist.DefaultFor(className);

    [GeneratedRegex(@"^(~?/)?[A-Za-z_]\w*(/[A-Za-z_]\w*)*$", RegexOptions.ECMAScript)]
    private static partial Regex TopicName();
}

using OnlineBci.ShiftDetection;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Decoding.People;

/// <summary>Gathers blocks into the shift detector's steps, and turns each step into the observation that was chosen.</summary>
/// <param name="features">The backbone's features for each window of a stretch of unaligned signal.</param>
internal sealed class ShiftWatch(ShiftSettings settings, Signature signature, Func<Segment, float[][]> features)
{
    private readonly ShiftDetector _detector = new(settings.Detector);
    private readonly DistanceVector _distances = new();
    private readonly List<Segment> _step = [];

    /// <summary>Null unless this block completes a step.</summary>
    public ShiftVerdict? Observe(Block block)
    {
        _step.Add(block.Signal);
        if (_step.Count < ShiftSettings.StepSeconds)
        {
            return null;
        }

        var signal = Segment.Join(_step);
        _step.Clear();
        var observation = settings.Observation switch
        {
            ShiftObservation.Signature => signature.Of(signal),
            ShiftObservation.Latent => _distances.Next(Mean(features(signal))),
            _ => null,
        };
        return observation is null ? null : _detector.Observe(observation);
    }

    public void Restart()
    {
        _step.Clear();
        _detector.Restart();
    }

    private static double[] Mean(float[][] rows) => [.. rows[0].Select((_, column) => rows.Average(row => (double)row[column]))];
}

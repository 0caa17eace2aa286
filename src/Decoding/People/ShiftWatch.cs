using OnlineBci.ShiftDetection;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Decoding.People;

/// <summary>One step of shift detection. <paramref name="Start"/> is the index of its first sample.</summary>
internal sealed record Step(long Start, double[] Signature, ShiftVerdict Verdict);

/// <summary>Gathers blocks into the shift detector's steps, and turns each step into the observation that was chosen.</summary>
/// <param name="features">The backbone's features for each window of a stretch of signal.</param>
internal sealed class ShiftWatch(ShiftSettings settings, Signature signature, Func<Segment, float[][]> features)
{
    private readonly ShiftDetector _detector = new(settings.Detector);
    private readonly DistanceVector _distances = new();
    private readonly List<Block> _blocks = [];

    public IEnumerable<RunLength> Posterior => _detector.Posterior;

    public bool IsSettled => _detector.IsSettled;

    // Latent distances are of a network that goes on changing, so they are not worth keeping.
    public DetectorState? Save() => settings.Observation == ShiftObservation.Signature ? _detector.Save() : null;

    public void Restore(DetectorState? state)
    {
        if (state is not null && settings.Observation == ShiftObservation.Signature)
        {
            _detector.Restore(state);
        }
    }

    /// <summary>Null unless this block completes a step.</summary>
    public Step? Observe(Block block)
    {
        if (block.FollowsInterruption)
        {
            _blocks.Clear();
        }

        _blocks.AddRange(settings.Observation == ShiftObservation.Off ? [] : [block]);
        if (_blocks.Count < ShiftSettings.StepSeconds)
        {
            return null;
        }

        var (start, signal) = (_blocks[0].Start, Segment.Join(_blocks.ConvertAll(each => each.Signal)));
        _blocks.Clear();
        var (spatial, whole) = signature.Of(signal);
        var observation = settings.Observation == ShiftObservation.Latent ? _distances.Next(Mean(features(signal))) : spatial;
        return new Step(start, whole, observation is null ? default : _detector.Observe(observation));
    }

    public void Restart()
    {
        _blocks.Clear();
        _detector.Restart();
    }

    private static double[] Mean(float[][] rows) => [.. rows[0].Select((_, column) => rows.Average(row => (double)row[column]))];
}

using MathNet.Numerics.Statistics;

namespace OnlineBci.Recordings.Xdf;

/// <summary>
/// Puts a stream's stamps on the recorder's clock, by pyxdf's rules: the measured offsets are split where the sender's clock was reset,
/// and each stretch gets a line that is fitted under Huber's loss.
/// </summary>
internal sealed class XdfClock
{
    private const double HuberSeconds = 1e-4;
    private const int MaxRefits = 200;

    private readonly List<(double First, double Last, LineFit Line)> _stretches = [];

    public XdfClock(IReadOnlyList<(double Time, double Offset)> offsets)
    {
        var timeJumps = Jumps([.. offsets.Select(each => each.Time)], deviations: 5, seconds: 5);
        var offsetJumps = Jumps([.. offsets.Select(each => each.Offset)], deviations: 10, seconds: 1);
        var start = 0;
        for (var i = 0; i < offsets.Count; i++)
        {
            if (i + 1 == offsets.Count || offsets[i + 1].Time < offsets[i].Time || (timeJumps[i] && offsetJumps[i]))
            {
                _stretches.Add((offsets[start].Time, offsets[i].Time, Fit([.. offsets.Take(start..(i + 1))])));
                start = i + 1;
            }
        }
    }

    /// <summary>A function to be called with each of the stream's stamps in turn, from the first.</summary>
    public Func<double, double> Follow()
    {
        var stretch = 0;
        return stamp =>
        {
            while (stretch + 1 < _stretches.Count && Math.Abs(stamp - _stretches[stretch].Last) >= Math.Abs(
                stamp - _stretches[stretch + 1].First))
            {
                stretch++;
            }

            return _stretches.Count == 0 ? 0 : _stretches[stretch].Line.At(stamp);
        };
    }

    /// <summary>For each step from one value to the next, whether it is unlike the others.</summary>
    private static bool[] Jumps(double[] values, double deviations, double seconds)
    {
        var steps = values.Zip(values.Skip(1), (a, b) => b - a).ToArray();
        var typical = steps.Median();
        var limit = Math.Max(seconds, deviations * steps.Select(step => Math.Abs(step - typical)).Median());
        return Array.ConvertAll(steps, step => Math.Abs(step - typical) > limit);
    }

    // By iteratively reweighted least squares.
    private static LineFit Fit((double Time, double Offset)[] offsets)
    {
        LineFit? line = null;
        for (var refits = 0; refits < MaxRefits; refits++)
        {
            var (previous, next) = (line, line = new LineFit());
            Array.ForEach(offsets, each => next.Add(
                each.Time, each.Offset, previous is null ? 1 : Math.Min(1, HuberSeconds / Math.Abs(each.Offset - previous.At(each.Time)))));
            if (previous is not null && Array.TrueForAll(
                [offsets[0], offsets[^1]], end => Math.Abs(next.At(end.Time) - previous.At(end.Time)) < 1e-9))
            {
                break;
            }
        }

        return line!;
    }
}

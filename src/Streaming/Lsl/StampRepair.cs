using System.Runtime.InteropServices;

namespace OnlineBci.Streaming.Lsl;

/// <summary>
/// Gives each sample of a regular stream its time, or refuses it. Stamps that step back are mostly jitter, and their samples are kept. A
/// sample is refused only if it is a copy of an earlier one, or is out of order in a stream whose stamps are exact.
/// </summary>
public sealed class StampRepair(double rateHz)
{
    private const int RememberedSamples = 1 << 15;

    // Of a sampling period. Stamps that are taken from a clock are never so even for longer than a burst.
    private const double Exactness = 0.01;
    private const double ExactSeconds = 1.5;

    // Any larger step is a gap or a reset of the clock, from which time goes on.
    private const double DisorderSeconds = 1;

    private readonly Dejitterer _dejitterer = new(rateHz);
    private readonly Dictionary<double, int> _contents = [];
    private readonly Queue<double> _stamps = new();
    private double _newest = double.NaN;
    private double _evenSteps;

    /// <summary>The sample's time on the local clock; null if it is to be dropped.</summary>
    public double? Place(double stamp, double clockOffset, ReadOnlySpan<float> values)
    {
        if (!double.IsFinite(stamp))
        {
            return stamp;
        }

        var periods = (stamp - _newest) * rateHz;
        var whole = Math.Round(periods);
        var isOnGrid = Math.Abs(periods - whole) < Exactness * Math.Max(1, Math.Abs(whole) / 20)
            && Math.Abs(stamp - _newest) < DisorderSeconds;
        var isExact = isOnGrid && _evenSteps > ExactSeconds * rateHz;
        var content = new HashCode();
        content.AddBytes(MemoryMarshal.AsBytes(values));
        var hash = content.ToHashCode();
        if (stamp <= _newest && (isExact || (_contents.TryGetValue(stamp, out var earlier) && earlier == hash)))
        {
            return null;
        }

        _dejitterer.Skip(isExact ? Math.Max(0, (int)whole - 1) : 0);
        (_newest, _evenSteps) = (stamp, !isOnGrid ? 0 : whole == 1 ? _evenSteps + 1 : isExact ? _evenSteps : 0);
        Remember(stamp, hash);
        return _dejitterer.Smooth(stamp + clockOffset);
    }

    private void Remember(double stamp, int hash)
    {
        if (_contents.TryAdd(stamp, hash))
        {
            _stamps.Enqueue(stamp);
        }

        if (_stamps.Count > RememberedSamples)
        {
            _contents.Remove(_stamps.Dequeue());
        }
    }
}

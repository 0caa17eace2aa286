namespace OnlineBci.Decoding.Control;

/// <summary>
/// Knows whether EEG is arriving, and how old the EEG being decoded is. It has no clock: every question says what time it is.
/// </summary>
internal sealed class Watchdog(ControlSettings settings)
{
    private const double LongestBurstSeconds = 1.1;
    private const double RememberedSeconds = 5;

    // An interval is a habit once it has come so often and fills half the time. Allowing for mere dropouts would slow every later stop.
    private const int Habit = 3;

    // Intervals below this change nothing worth the work.
    private const double ShortestSeconds = 0.01;

    // Stamps further off than this are on another clock, and not late.
    private const double ForeignSeconds = 60;
    private const double ResetSeconds = 1;
    private const double MaxDrift = 2e-4;

    private readonly List<(double At, double Seconds)> _intervals = [];
    private double _lastArrival = double.NaN;
    private double _lastStamp = double.NaN;
    private double _reached = double.NaN;
    private double _firstArrival;
    private double _offset;
    private bool _isForeign;

    /// <summary>The usual time between deliveries.</summary>
    public double BurstSeconds { get; private set; }

    /// <summary>A new connection, which may have another clock and other habits.</summary>
    public void Restart()
    {
        (_lastArrival, _lastStamp, _reached, BurstSeconds) = (double.NaN, double.NaN, double.NaN, 0);
        _intervals.Clear();
    }

    /// <summary>Samples up to this stamp have come.</summary>
    public void Arrived(double stamp, double now)
    {
        var (age, interval) = (now - stamp, now - _lastArrival);
        _firstArrival = double.IsNaN(_lastArrival) ? now : _firstArrival;
        if (double.IsNaN(_lastStamp) || stamp < _lastStamp - ResetSeconds)
        {
            _isForeign = age > ForeignSeconds || !double.IsNaN(_lastStamp);
            _offset = _isForeign ? age : 0;
        }
        else
        {
            // The quickest delivery so far marks the age of 0, on a clock that may drift from ours. No sample is from the future.
            _offset += MaxDrift * interval;
            Learn(interval, now);
        }

        _offset = Math.Min(_isForeign ? _offset : Math.Min(0, _offset), age);
        (_lastArrival, _lastStamp) = (now, stamp);
    }

    /// <summary>Decoding has got as far as this stamp.</summary>
    public void Reached(double stamp) => _reached = stamp;

    /// <summary>Null before any data.</summary>
    public double? LagSeconds(double now) => double.IsNaN(_reached + _lastArrival) ? null : Math.Max(0, now - _offset - _reached);

    public bool IsSilent(double now) => !(now - _lastArrival <= BurstSeconds + settings.SilenceSeconds);

    public bool IsLate(double now) => !(LagSeconds(now) <= BurstSeconds + settings.MaxLagSeconds);

    private void Learn(double interval, double now)
    {
        if (interval is > ShortestSeconds and <= LongestBurstSeconds)
        {
            var place = 0;
            while (place < _intervals.Count && _intervals[place].Seconds > interval)
            {
                place++;
            }

            _intervals.Insert(place, (now, interval));
        }

        for (var i = _intervals.Count - 1; i >= 0; i--)
        {
            if (_intervals[i].At < now - RememberedSeconds)
            {
                _intervals.RemoveAt(i);
            }
        }

        var (count, unfilled) = (0, Math.Min(RememberedSeconds, now - _firstArrival) / 2);
        while (count < _intervals.Count && (count < Habit || unfilled > 0))
        {
            unfilled -= _intervals[count++].Seconds;
        }

        BurstSeconds = count >= Habit && unfilled <= 0 ? _intervals[count - 1].Seconds : 0;
    }
}

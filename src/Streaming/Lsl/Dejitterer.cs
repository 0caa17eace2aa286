namespace OnlineBci.Streaming.Lsl;

/// <summary>
/// Replaces the stamps of a regular stream by a least-squares line through them, whose memory has liblsl's half-life of 90 s.
/// Unlike liblsl's, it starts a new line at a gap or a clock reset, and between those it never steps back.
/// </summary>
internal sealed class Dejitterer(double rateHz)
{
    private const double HalfLifeSeconds = 90;

    // More than USB buffering adds. pyxdf draws the line at a second too.
    private const double BreakSeconds = 1;

    private readonly double _forgetting = Math.Pow(2, -1 / (rateHz * HalfLifeSeconds));

    // Weighted moments of (index, stamp), about their means: raw sums would lose the microseconds within an hour.
    private double _weight, _meanIndex, _meanTime, _indexVariance, _covariance;
    private double _origin, _index, _last;

    public double Smooth(double stamp)
    {
        if (!double.IsFinite(stamp))
        {
            return stamp;
        }

        if (_weight == 0 || Math.Abs(stamp - _origin - Line()) > BreakSeconds)
        {
            (_weight, _meanIndex, _meanTime, _indexVariance, _covariance) = (0, 0, 0, 0, 0);
            (_origin, _index, _last) = (stamp, 0, 0);
        }

        var (time, indexStep) = (stamp - _origin, _index - _meanIndex);
        _weight = _forgetting * _weight + 1;
        _meanIndex += indexStep / _weight;
        _meanTime += (time - _meanTime) / _weight;
        _indexVariance = _forgetting * _indexVariance + indexStep * (_index - _meanIndex);
        _covariance = _forgetting * _covariance + indexStep * (time - _meanTime);
        _last = Math.Max(_last, Line());
        _index++;
        return _origin + _last;
    }

    private double Line() => _meanTime + (_index - _meanIndex) * (_indexVariance > 0 ? _covariance / _indexVariance : 1 / rateHz);
}

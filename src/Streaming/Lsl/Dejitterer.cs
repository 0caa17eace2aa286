namespace OnlineBci.Streaming.Lsl;

/// <summary>
/// Replaces the stamps of a regular stream by a least-squares line through them, whose memory has liblsl's half-life of 90 s.
/// Unlike liblsl's, it starts a new line at a gap or a clock reset, and between those it never steps back. Stamps that
/// stay to one side of the line for longer than any burst lasts mean that samples were lost, and start a new line too.
/// </summary>
internal sealed class Dejitterer(double rateHz)
{
    private const double HalfLifeSeconds = 90;

    // More than USB buffering adds. pyxdf draws the line at a second too.
    private const double BreakSeconds = 1;
    private const double SlipSeconds = 0.04;
    private const double LastingSeconds = 1.2;

    private readonly double _forgetting = Math.Pow(2, -1 / (rateHz * HalfLifeSeconds));

    // Weighted moments of (index, stamp), about their means: raw sums would lose the microseconds within an hour.
    private double _weight, _meanIndex, _meanTime, _indexVariance, _covariance;
    private double _origin, _index, _last;
    private double _slip, _slippedSamples;

    /// <summary>So many samples are known to be missing before the next.</summary>
    public void Skip(int samples) => _index += samples;

    public double Smooth(double stamp)
    {
        if (!double.IsFinite(stamp))
        {
            return stamp;
        }

        if (_weight == 0 || Math.Abs(stamp - _origin - Line()) > BreakSeconds)
        {
            (_weight, _meanIndex, _meanTime, _indexVariance, _covariance) = (0, 0, 0, 0, 0);
            (_origin, _index, _last, _slippedSamples) = (stamp, 0, 0, 0);
        }

        FollowSlip(stamp - _origin - Line());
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

    private void FollowSlip(double error)
    {
        var lasts = _slippedSamples > 0 && Math.Sign(error) == Math.Sign(_slip);
        (_slip, _slippedSamples) = Math.Abs(error) < SlipSeconds ? (0, 0) : (error, lasts ? _slippedSamples + 1 : 1);
        if (_slippedSamples > LastingSeconds * rateHz)
        {
            // A new line, because the old one has been bent towards these stamps. Time still does not step back.
            (_weight, _indexVariance, _covariance, _slippedSamples) = (0, 0, 0, 0);
        }
    }

    private double Line() => _meanTime + (_index - _meanIndex) * (_indexVariance > 0 ? _covariance / _indexVariance : 1 / rateHz);
}

namespace OnlineBci.Recordings.Xdf;

/// <summary>A weighted least-squares line, kept as moments about the means: raw sums would lose the microseconds of a stamp.</summary>
internal sealed class LineFit
{
    private double _weight, _meanX, _meanY, _variance, _covariance;

    public long Count { get; private set; }

    public double Slope => _variance > 0 ? _covariance / _variance : 0;

    public void Add(double x, double y, double weight = 1)
    {
        var step = x - _meanX;
        (Count, _weight) = (Count + 1, _weight + weight);
        _meanX += step * weight / _weight;
        _meanY += (y - _meanY) * weight / _weight;
        _variance += weight * step * (x - _meanX);
        _covariance += weight * step * (y - _meanY);
    }

    public double At(double x) => _meanY + (x - _meanX) * Slope;
}

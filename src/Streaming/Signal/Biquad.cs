using System.Numerics;

namespace OnlineBci.Streaming.Signal;

/// <summary>One second-order section: H(z) = (B0 + B1/z + B2/z²) / (1 + A1/z + A2/z²).</summary>
public readonly record struct Biquad(double B0, double B1, double B2, double A1, double A2)
{
    public Complex Response(double hz, double rateHz)
    {
        var delay = Complex.FromPolarCoordinates(1, -2 * Math.PI * hz / rateHz);
        return (B0 + (B1 + B2 * delay) * delay) / (1 + (A1 + A2 * delay) * delay);
    }
}

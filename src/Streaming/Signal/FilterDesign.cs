using System.Numerics;
using MathNet.Numerics;

namespace OnlineBci.Streaming.Signal;

/// <summary>Filter coefficients. Each design equals the SciPy function that it names.</summary>
public static class FilterDesign
{
    /// <summary>
    /// Butterworth band-pass, as <c>butter(order, [low, high], 'bandpass')</c>. Each low-pass pole p gives the band-pass
    /// poles s = pB/2 ± √((pB/2)² − ω₀²), which the bilinear transform maps to z = (1 + s) / (1 − s).
    /// </summary>
    public static Biquad[] BandPass(int order, double lowHz, double highHz, double rateHz)
    {
        if (order < 1 || !(0 < lowHz && lowHz < highHz && highHz < rateHz / 2))
        {
            throw new ArgumentException($"No band-pass of order {order} spans {lowHz} to {highHz} Hz at {rateHz} Hz.");
        }

        var (low, high) = (Math.Tan(Math.PI * lowHz / rateHz), Math.Tan(Math.PI * highHz / rateHz));
        var centreHz = Math.Atan(Math.Sqrt(low * high)) * rateHz / Math.PI;
        var sections = new List<Biquad>();
        for (var k = 0; 2 * k < order; k++)
        {
            var half = Complex.FromPolarCoordinates((high - low) / 2, Math.PI * (2 * k + order + 1) / (2 * order));
            var root = Complex.Sqrt(half * half - low * high);
            var (first, second) = (Bilinear(half + root), Bilinear(half - root));
            var fromRealPole = 2 * k + 1 == order;
            sections.AddRange(fromRealPole
                ? [Section(first, second)]
                : [Section(first, Complex.Conjugate(first)), Section(second, Complex.Conjugate(second))]);
        }

        return [.. sections];

        static Complex Bilinear(Complex s) => (1 + s) / (1 - s);

        Biquad Section(Complex pole, Complex partner)
        {
            var section = new Biquad(1, 0, -1, -(pole + partner).Real, (pole * partner).Real);
            var gain = 1 / section.Response(centreHz, rateHz).Magnitude;
            return section with { B0 = gain, B2 = -gain };
        }
    }

    /// <summary>A notch whose −3 dB width is <paramref name="hz"/> / <paramref name="quality"/>, as <c>iirnotch</c>.</summary>
    public static Biquad Notch(double hz, double quality, double rateHz)
    {
        var angle = 2 * Math.PI * hz / rateHz;
        var gain = 1 / (1 + Math.Tan(angle / quality / 2));
        return new Biquad(gain, -2 * gain * Math.Cos(angle), gain, -2 * gain * Math.Cos(angle), 2 * gain - 1);
    }

    /// <summary>
    /// A windowed sinc with unit gain at 0 Hz, as <c>firwin(taps, cutoff, window=('kaiser', beta))</c>.
    /// The cutoff is a fraction of the Nyquist frequency.
    /// </summary>
    public static double[] KaiserLowPass(int taps, double cutoff, double beta)
    {
        var middle = (taps - 1) / 2.0;
        var kernel = Generate.Map(Generate.LinearRange(0, taps - 1), n =>
            Trig.Sinc(cutoff * (n - middle)) * SpecialFunctions.BesselI0(beta * Math.Sqrt(1 - Math.Pow(n / middle - 1, 2))));
        var sum = kernel.Sum();
        return Generate.Map(kernel, tap => tap / sum);
    }
}

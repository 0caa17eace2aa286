using System.Numerics;
using System.Runtime.InteropServices;

namespace OnlineBci.Streaming.Signal;

/// <summary>Samples as whole vectors of neighbouring channels, padded with zeros.</summary>
internal static class Lanes
{
    public static Vector<double>[] For(int channels, int samples = 1) =>
        new Vector<double>[samples * ((channels + Vector<double>.Count - 1) / Vector<double>.Count)];

    public static Span<double> Numbers(this Span<Vector<double>> lanes) => MemoryMarshal.Cast<Vector<double>, double>(lanes);

    public static Span<double> Numbers(this Vector<double>[] lanes) => lanes.AsSpan().Numbers();
}

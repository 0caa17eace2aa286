using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using OnlineBci.Learner.Storage;
using OnlineBci.Learner.Training;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Learner.Ambm;

/// <summary>
/// The six augmentations of the paper's table XI, for a signal of unit variance. Each changes a window in place, and at
/// severity 1 has the table's settings.
/// </summary>
internal sealed class Augmenter(Random random)
{
    // The paper's severities run from 5 % to 30 %.
    private const double LeastSeverity = 5.0 / 30;

    // A random stretch of this serves as well as new noise, which would cost more than the step that learns from it.
    private static readonly float[] Noise = [.. Normal.Samples(new ResumableRandom(0), 0, 1).Take(1 << 16).Select(value => (float)value)];

    /// <summary>A copy under one to three of the operations, each at a random severity.</summary>
    public Segment Augment(Segment window)
    {
        var copy = window.Slice(0, window.Length);
        Action<Segment, float>[] operations = [GaussianNoise, ShotNoise, ImpulseNoise, Intensity, Contrast, Elastic];
        foreach (var operation in random.Draw(operations, random.Next(1, 4)))
        {
            operation(copy, (float)ContinuousUniform.Sample(random, LeastSeverity, 1));
        }

        return copy;
    }

    /// <summary>Adds noise of deviation 0.5.</summary>
    public void GaussianNoise(Segment window, float severity)
    {
        for (var rest = window.Values.AsSpan(); !rest.IsEmpty;)
        {
            var part = rest[..Math.Min(rest.Length, Noise.Length / 2)];
            TensorPrimitives.MultiplyAdd(Noise.AsSpan(random.Next(Noise.Length / 2), part.Length), 0.5f * severity, part, part);
            rest = rest[part.Length..];
        }
    }

    /// <summary>Adds ±1 at 10 % of the points.</summary>
    public void ShotNoise(Segment window, float severity)
    {
        // The gaps between the points are geometric, so only those are drawn.
        var spacing = -1 / Math.Log(1 - 0.1 * severity);
        for (var i = Gap(); i < window.Values.Length; i += 1 + Gap())
        {
            window.Values[i] += Sign();
        }

        int Gap() => (int)Math.Min(window.Values.Length, -spacing * Math.Log(1 - random.NextDouble()));
    }

    /// <summary>Adds to each channel a click: 5 samples of +0.5, then 5 of −0.5.</summary>
    public void ImpulseNoise(Segment window, float severity)
    {
        const int HalfLength = 5;
        for (var c = 0; c < window.Channels; c++)
        {
            var start = random.Next(Math.Max(1, window.Length - 2 * HalfLength + 1));
            for (var t = start; t < Math.Min(window.Length, start + 2 * HalfLength); t++)
            {
                window[c][t] += (t < start + HalfLength ? 0.5f : -0.5f) * severity;
            }
        }
    }

    /// <summary>Shrinks every magnitude by 1, but not below 0.</summary>
    public static void Intensity(Segment window, float severity)
    {
        var cut = new float[window.Values.Length];
        TensorPrimitives.Clamp(window.Values, -severity, severity, cut);
        TensorPrimitives.Subtract(window.Values, cut, window.Values);
    }

    /// <summary>Scales each channel about its mean to 80 %.</summary>
    public static void Contrast(Segment window, float severity)
    {
        for (var c = 0; c < window.Channels; c++)
        {
            var shift = 0.2f * severity * TensorPrimitives.Average<float>(window[c]);
            TensorPrimitives.Multiply(window[c], 1 - 0.2f * severity, window[c]);
            TensorPrimitives.Add(window[c], shift, window[c]);
        }
    }

    /// <summary>Warps time smoothly and alike in all channels, by up to 10 % in speed. The two ends stay where they are.</summary>
    public void Elastic(Segment window, float severity)
    {
        var (values, original) = (window.Values, window.Values.ToArray());
        var last = window.Length - 1;
        var frequency = MathF.PI * random.Next(1, 4) / last;
        var amplitude = Sign() * 0.1f * severity / frequency;
        for (var t = 1; t < last; t++)
        {
            var source = t + amplitude * MathF.Sin(frequency * t);
            var before = Math.Clamp((int)source, 0, last - 1);
            for (var row = 0; row < values.Length; row += last + 1)
            {
                values[row + t] = float.Lerp(original[row + before], original[row + before + 1], source - before);
            }
        }
    }

    private int Sign() => 2 * random.Next(2) - 1;
}

using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Decoding.Evaluation;

/// <summary>
/// The paper's robustness test (appendix G). Its sizes are for a normalised signal, so they count in each channel's deviations.
/// </summary>
internal static class Corruptions
{
    private const float Size = 0.2f;
    private const int ZoomSteps = 10;

    public static IReadOnlyDictionary<string, Func<Segment, Random, Segment>> All { get; } =
        new Dictionary<string, Func<Segment, Random, Segment>>
        {
            ["shot_noise"] = (window, random) => WithNoise(window, () => random.NextDouble() < 0.1 ? Size * (2 * random.Next(2) - 1) : 0),
            ["gaussian_noise"] = (window, random) => WithNoise(window, () => (float)Normal.Sample(random, 0, Size)),
            ["zoom_blur"] = (window, _) => ZoomBlurred(window),
        };

    private static Segment WithNoise(Segment window, Func<float> noise)
    {
        var noisy = window.Slice(0, window.Length);
        for (var c = 0; c < window.Channels; c++)
        {
            var deviation = TensorPrimitives.StdDev<float>(window[c]);
            foreach (ref var value in noisy[c])
            {
                value += deviation * noise();
            }
        }

        return noisy;
    }

    /// <summary>The mean of copies stretched in time about the middle, from 100 % to 110 %.</summary>
    private static Segment ZoomBlurred(Segment window)
    {
        var (blurred, middle) = (Segment.Zeros(window.Channels, window.Length), (window.Length - 1) / 2f);
        for (var step = 0; step <= ZoomSteps; step++)
        {
            for (var t = 0; t < window.Length; t++)
            {
                var source = middle + (t - middle) / (1 + 0.1f * step / ZoomSteps);
                var before = Math.Min((int)source, window.Length - 2);
                for (var c = 0; c < window.Channels; c++)
                {
                    blurred[c][t] += float.Lerp(window[c][before], window[c][before + 1], source - before) / (ZoomSteps + 1);
                }
            }
        }

        return blurred;
    }
}

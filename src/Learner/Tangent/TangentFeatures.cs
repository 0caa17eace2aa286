using System.Numerics.Tensors;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Learner.Tangent;

/// <summary>A window in the tangent space at its person's running mean: the matrix logarithm of each band's recentred covariance.</summary>
internal static class TangentFeatures
{
    /// <summary>The order of one band's features.</summary>
    public static IEnumerable<(int Row, int Column)> Entries(int channels) =>
        Enumerable.Range(0, channels).SelectMany(row => Enumerable.Range(row, channels - row).Select(column => (row, column)));

    /// <summary>Scaled to unit length, so that neither the montage nor an artefact sets the size of a logit.</summary>
    public static float[] Of(Segment window, Alignment alignment, ExpertSettings settings)
    {
        float[] features =
        [
            .. alignment.RecentredCovariances(window)
                .SelectMany(band => band.Shrink(settings.Shrinkage).Logarithm().Vectorise(settings.CrossWeight))
                .Select(entry => (float)entry),
        ];
        TensorPrimitives.Divide(features, Math.Max(TensorPrimitives.Norm<float>(features), 1e-6f), features);
        return features;
    }
}

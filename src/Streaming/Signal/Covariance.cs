using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace OnlineBci.Streaming.Signal;

/// <summary>Spatial covariance matrices and functions of them.</summary>
public static class Covariance
{
    // Keeps the logarithm of a flat signal finite. Far below any EEG, even in volts that were taken for microvolts.
    private const double SmallestEigenvalue = 1e-24;

    /// <summary>X Xᵀ / T. The mean is not removed: band-passed EEG has none.</summary>
    public static Matrix<double> Of(Segment signal)
    {
        var covariance = Matrix<double>.Build.Dense(signal.Channels, signal.Channels);
        for (var i = 0; i < signal.Channels; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                covariance[i, j] = covariance[j, i] = (double)TensorPrimitives.Dot(signal[i], signal[j]) / signal.Length;
            }
        }

        return covariance;
    }

    public static double MeanPower(this Matrix<double> covariance) => covariance.Trace() / covariance.RowCount;

    /// <summary>(1 − α) C + α (tr C / n) I: invertible even under an average reference or with duplicated channels.</summary>
    public static Matrix<double> Shrink(this Matrix<double> covariance, double alpha) =>
        (1 - alpha) * covariance + Matrix<double>.Build.DenseDiagonal(covariance.RowCount, alpha * covariance.MeanPower());

    public static Matrix<double> InverseSqrt(this Matrix<double> covariance) => MapEigenvalues(covariance, x => 1 / Math.Sqrt(x));

    public static Matrix<double> Logarithm(this Matrix<double> covariance) => MapEigenvalues(covariance, Math.Log);

    /// <summary>The upper triangle, with off-diagonal entries times √2, so that its length is the Frobenius norm.</summary>
    public static IEnumerable<double> Vectorise(this Matrix<double> symmetric) =>
        from i in Enumerable.Range(0, symmetric.RowCount)
        from j in Enumerable.Range(i, symmetric.RowCount - i)
        select symmetric[i, j] * (i == j ? 1 : Math.Sqrt(2));

    /// <summary>V f(Λ) Vᵀ for C = V Λ Vᵀ.</summary>
    private static Matrix<double> MapEigenvalues(Matrix<double> covariance, Func<double, double> function)
    {
        var eigen = covariance.Evd(Symmetricity.Symmetric);
        var mapped = eigen.D.Diagonal().Map(value => function(Math.Max(value, SmallestEigenvalue)), Zeros.Include);
        return eigen.EigenVectors.MapIndexed((_, column, v) => v * mapped[column]).TransposeAndMultiply(eigen.EigenVectors);
    }
}

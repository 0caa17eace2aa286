using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace OnlineBci.Streaming.Signal;

/// <summary>Spatial covariance matrices and functions of them.</summary>
public static class Covariance
{
    // Keeps the logarithm of a flat signal finite. Far below any EEG, even in volts that were taken for microvolts.
    private const double SmallestEigenvalue = 1e-24;

    // These matrices are small, and the other cores have threads of their own to run.
    static Covariance() => MathNet.Numerics.Control.UseSingleThread();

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

    /// <summary>From all its entries, row by row.</summary>
    /// <exception cref="InvalidDataException">They are not those of a square.</exception>
    public static Matrix<double> FromEntries(double[] entries) =>
        (int)Math.Sqrt(entries.Length) is > 0 and var size && size * size == entries.Length
        ? Matrix<double>.Build.DenseOfRowMajor(size, size, entries)
        : throw new InvalidDataException("a covariance in it is not square");

    public static double MeanPower(this Matrix<double> covariance) => covariance.Trace() / covariance.RowCount;

    /// <summary>(1 − α) C + α (tr C / n) I: invertible even under an average reference or with duplicated channels.</summary>
    public static Matrix<double> Shrink(this Matrix<double> covariance, double alpha) =>
        (1 - alpha) * covariance + Matrix<double>.Build.DenseDiagonal(covariance.RowCount, alpha * covariance.MeanPower());

    /// <summary>W C W for a symmetric W, made exactly symmetric again.</summary>
    public static Matrix<double> Congruent(this Matrix<double> covariance, Matrix<double> transform)
    {
        var product = transform * covariance * transform;
        return (product + product.Transpose()) / 2;
    }

    public static Matrix<double> Power(this Matrix<double> covariance, double exponent) =>
        MapEigenvalues(covariance, x => Math.Pow(x, exponent));

    public static Matrix<double> Logarithm(this Matrix<double> covariance) => MapEigenvalues(covariance, Math.Log);

    /// <summary>The upper triangle, with off-diagonal entries times √2, so that its length is the Frobenius norm.</summary>
    /// <param name="crossWeight">A further factor on the off-diagonal entries.</param>
    public static double[] Vectorise(this Matrix<double> symmetric, double crossWeight = 1)
    {
        var (entries, next) = (new double[symmetric.RowCount * (symmetric.RowCount + 1) / 2], 0);
        for (var i = 0; i < symmetric.RowCount; i++)
        {
            for (var j = i; j < symmetric.RowCount; j++)
            {
                entries[next++] = symmetric.At(i, j) * (i == j ? 1 : crossWeight * Math.Sqrt(2));
            }
        }

        return entries;
    }

    /// <summary>V f(Λ) Vᵀ for C = V Λ Vᵀ.</summary>
    private static Matrix<double> MapEigenvalues(Matrix<double> covariance, Func<double, double> function)
    {
        var eigen = covariance.Evd(Symmetricity.Symmetric);
        var mapped = eigen.D.Diagonal().Map(value => function(Math.Max(value, SmallestEigenvalue)), Zeros.Include);
        return eigen.EigenVectors.MapIndexed((_, column, v) => v * mapped[column]).TransposeAndMultiply(eigen.EigenVectors);
    }
}

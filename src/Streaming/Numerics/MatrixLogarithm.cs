using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace OnlineBci.Streaming.Numerics;

/// <summary>
/// The logarithm of a shrunk covariance from matrix products alone, without eigenvectors and without allocating. Shrinkage bounds the
/// eigenvalues below and the Frobenius norm above. With that interval mapped to X in [−1, 1],
/// log(1 + 2rX + r²) = −2 Σ (−r)ᵏ T_k(X) / k, and the sum is taken in about 2√k products (Paterson and Stockmeyer 1973).
/// </summary>
public sealed class MatrixLogarithm(int size)
{
    private const int BabySteps = 6;
    private const int MaxGiantSteps = 200;
    private const double Tolerance = 2e-6;

    // As in Covariance: keeps the logarithm of a flat signal finite.
    private const float SmallestPower = 1e-24f;

    // T_1(X) to T_s(X).
    private readonly Grid[] _powers = [.. Enumerable.Range(0, BabySteps).Select(_ => new Grid(size, size))];
    private readonly float[] _coefficients = new float[BabySteps * MaxGiantSteps];
    private Grid _sum = new(size, size);
    private Grid _previous = new(size, size);

    /// <summary>log((1 − α) C + α (tr C / n) I). The result is valid until the next call.</summary>
    public Grid OfShrunk(Grid covariance, float shrinkage)
    {
        var power = 0f;
        for (var i = 0; i < size; i++)
        {
            power += covariance[i, i] / size;
        }

        _sum.Values.Clear();
        if (!(power is > SmallestPower and < float.MaxValue))
        {
            _sum.AddToDiagonal(MathF.Log(Math.Max(power, SmallestPower)));
            return _sum;
        }

        var x = _powers[0];
        TensorPrimitives.Multiply(covariance.Values, (1 - shrinkage) / power, x.Values);
        var (least, width) = (shrinkage, 1.0001f * TensorPrimitives.Norm<float>(x.Values));
        TensorPrimitives.Multiply(x.Values, 2 / width, x.Values);
        x.AddToDiagonal(-1);

        var root = Math.Sqrt(1 + width / least);
        var ratio = (root - 1) / (root + 1);
        Sum(Expand(ratio, Math.Log(power * (double)width / (4 * ratio))));
        return _sum;
    }

    /// <summary>
    /// Writes the series as Σ_j q_j(X) T_j(Y), with Y = T_s(X) and each q_j of degree below s, by T_{js+i} = 2 T_i T_{js} − T_{js−i}.
    /// Returns how many q_j there are.
    /// </summary>
    private int Expand(double ratio, double constant)
    {
        var (count, term) = (1, 1.0);
        _coefficients[0] = (float)constant;
        for (; count < _coefficients.Length && (count % BabySteps != 0 || Math.Abs(term) > Tolerance * count); count++)
        {
            _coefficients[count] = (float)(-2 * (term *= -ratio) / count);
        }

        for (var block = count - BabySteps; block > 0; block -= BabySteps)
        {
            for (var i = 1; i < BabySteps; i++)
            {
                _coefficients[block - i] -= _coefficients[block + i];
                _coefficients[block + i] *= 2;
            }
        }

        return count / BabySteps;
    }

    private void Sum(int giantSteps)
    {
        _powers[1].Values.Clear();
        _powers[1].AddToDiagonal(1);
        Product.Of(_powers[0], _powers[0], _powers[1], scale: 2, keep: -1);
        for (var i = 2; i < BabySteps; i++)
        {
            _powers[i - 2].Values.CopyTo(_powers[i].Values);
            Product.Of(_powers[0], _powers[i - 1], _powers[i], scale: 2, keep: -1);
        }

        // Clenshaw's recurrence, b_j = q_j + 2Y b_{j+1} − b_{j+2}, whose last step takes Y only once.
        _previous.Values.Clear();
        for (var j = giantSteps - 1; j >= 0; j--)
        {
            SubtractFromBlock(_coefficients.AsSpan(j * BabySteps, BabySteps), _previous);
            if (j < giantSteps - 1)
            {
                Product.Of(_powers[^1], _sum, _previous, scale: j > 0 ? 2 : 1, keep: 1);
            }

            (_sum, _previous) = (_previous, _sum);
        }
    }

    /// <summary>B ← q(X) − B.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubtractFromBlock(ReadOnlySpan<float> q, Grid b)
    {
        var target = b.Vectors;
        ReadOnlySpan<Vector<float>> t1 = _powers[0].Vectors, t2 = _powers[1].Vectors, t3 = _powers[2].Vectors;
        ReadOnlySpan<Vector<float>> t4 = _powers[3].Vectors, t5 = _powers[4].Vectors;
        Vector<float> q1 = new(q[1]), q2 = new(q[2]), q3 = new(q[3]), q4 = new(q[4]), q5 = new(q[5]);
        for (var i = 0; i < target.Length; i++)
        {
            target[i] = q1 * t1[i] + q2 * t2[i] + (q3 * t3[i] + q4 * t4[i]) + (q5 * t5[i] - target[i]);
        }

        b.AddToDiagonal(q[0]);
    }
}

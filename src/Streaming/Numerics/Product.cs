using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace OnlineBci.Streaming.Numerics;

/// <summary>
/// Products of small matrices, in portable vectors and without allocating. A call into a BLAS would cost more than one of these takes.
/// </summary>
public static class Product
{
    internal const int TileRows = 4;

    /// <summary>C = scale · A B + keep · C.</summary>
    public static void Of(Grid a, Grid b, Grid c, float scale = 1, float keep = 0) => OfRows(a, 0, a.Rows, b, c, scale, keep);

    /// <summary>The same for some rows of A. They give the first rows of C; up to three more of its rows are spoiled.</summary>
    public static void OfRows(Grid a, int first, int rows, Grid b, Grid c, float scale = 1, float keep = 0)
    {
        Require(first >= 0 && first + rows <= a.Rows && rows <= c.Rows && a.Columns == b.Rows && b.Stride == c.Stride);
        Multiply(new Left(ref a[first, 0], a.Stride, 1), rows, a.Columns, b, c, scale, keep);
    }

    /// <summary>C = A B, for rows of A that have no padding. There must be room for three more after them.</summary>
    internal static void Of(Span<float> a, int rows, Grid b, Grid c)
    {
        Require((rows + TileRows - 1) * b.Rows <= a.Length && rows <= c.Rows && b.Stride == c.Stride);
        Multiply(new Left(ref a[0], b.Rows, 1), rows, b.Rows, b, c, scale: 1, keep: 0);
    }

    /// <summary>C = scale · Aᵀ B + keep · C, for some rows of A and as many of B's first.</summary>
    public static void OfTransposed(Grid a, int first, int rows, Grid b, Grid c, float scale = 1, float keep = 0)
    {
        Require(first >= 0 && first + rows <= a.Rows && rows <= b.Rows && a.Columns == c.Rows && b.Stride == c.Stride);
        Multiply(new Left(ref a[first, 0], 1, a.Stride), a.Columns, rows, b, c, scale, keep);
    }

    // The loops below do not check their bounds.
    private static void Require(bool shapesFit)
    {
        if (!shapesFit)
        {
            throw new ArgumentException("The shapes of the matrices do not fit.");
        }
    }

    private static void Multiply(Left a, int rows, int inner, Grid b, Grid c, float scale, float keep)
    {
        for (var column = 0; column < b.Stride;)
        {
            ref float source = ref b[0, column], target = ref c[0, column];
            var left = b.Stride - column;
            column += Vector512.IsHardwareAccelerated && b.Stride % WideVectors.Count == 0
                ? left > WideVectors.Count
                    ? Strip<WideVectors, Vector512<float>, Two>(a, rows, inner, ref source, ref target, b.Stride, scale, keep)
                    : Strip<WideVectors, Vector512<float>, One>(a, rows, inner, ref source, ref target, b.Stride, scale, keep)
                : left > UsualVectors.Count
                    ? Strip<UsualVectors, Vector<float>, Two>(a, rows, inner, ref source, ref target, b.Stride, scale, keep)
                    : Strip<UsualVectors, Vector<float>, One>(a, rows, inner, ref source, ref target, b.Stride, scale, keep);
        }
    }

    /// <summary>
    /// A strip of one or two vectors' columns, in tiles of four rows. Returns its width. The sums are separate variables, because the
    /// compiler keeps a struct of vectors in memory.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Strip<T, TVector, TWidth>(
        Left a, int rows, int inner, ref float b, ref float c, nint stride, float scale, float keep)
        where T : struct, IVectors<TVector>
        where TVector : struct
        where TWidth : struct
    {
        var (rowStep, innerStep, isDouble) = (a.RowStep, a.InnerStep, typeof(TWidth) == typeof(Two));
        for (nint row = 0; row < rows; row += TileRows)
        {
            TVector left0 = default, left1 = default, left2 = default, left3 = default;
            TVector right0 = default, right1 = default, right2 = default, right3 = default;
            ref float factors = ref Unsafe.Add(ref a.Start, row * rowStep), source = ref b;
            ref var laterFactors = ref Unsafe.Add(ref factors, 2 * rowStep);
            for (var k = inner; k > 0; k--)
            {
                TVector factor0 = T.All(factors), factor1 = T.All(Unsafe.Add(ref factors, rowStep));
                TVector factor2 = T.All(laterFactors), factor3 = T.All(Unsafe.Add(ref laterFactors, rowStep));
                var terms = T.Load(ref source);
                left0 = T.MultiplyAdd(factor0, terms, left0);
                left1 = T.MultiplyAdd(factor1, terms, left1);
                left2 = T.MultiplyAdd(factor2, terms, left2);
                left3 = T.MultiplyAdd(factor3, terms, left3);
                if (isDouble)
                {
                    terms = T.Load(ref source, 1);
                    right0 = T.MultiplyAdd(factor0, terms, right0);
                    right1 = T.MultiplyAdd(factor1, terms, right1);
                    right2 = T.MultiplyAdd(factor2, terms, right2);
                    right3 = T.MultiplyAdd(factor3, terms, right3);
                }

                factors = ref Unsafe.Add(ref factors, innerStep);
                laterFactors = ref Unsafe.Add(ref laterFactors, innerStep);
                source = ref Unsafe.Add(ref source, stride);
            }

            ref var target = ref Unsafe.Add(ref c, row * stride);
            Store<T, TVector>(left0, left1, left2, left3, ref target, stride, scale, keep);
            if (isDouble)
            {
                Store<T, TVector>(right0, right1, right2, right3, ref Unsafe.Add(ref target, T.Count), stride, scale, keep);
            }
        }

        return (isDouble ? 2 : 1) * T.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<T, TVector>(
        TVector sum0, TVector sum1, TVector sum2, TVector sum3, ref float row0, nint stride, float scale, float keep)
        where T : struct, IVectors<TVector>
        where TVector : struct
    {
        ref float row1 = ref Unsafe.Add(ref row0, stride), row2 = ref Unsafe.Add(ref row1, stride), row3 = ref Unsafe.Add(ref row2, stride);
        TVector kept0 = default, kept1 = default, kept2 = default, kept3 = default, share = T.All(keep);

        // Not even a NaN is kept if nothing is to be.
        if (keep != 0)
        {
            kept0 = T.MultiplyAdd(share, T.Load(ref row0), default);
            kept1 = T.MultiplyAdd(share, T.Load(ref row1), default);
            kept2 = T.MultiplyAdd(share, T.Load(ref row2), default);
            kept3 = T.MultiplyAdd(share, T.Load(ref row3), default);
        }

        share = T.All(scale);
        T.Store(T.MultiplyAdd(share, sum0, kept0), ref row0);
        T.Store(T.MultiplyAdd(share, sum1, kept1), ref row1);
        T.Store(T.MultiplyAdd(share, sum2, kept2), ref row2);
        T.Store(T.MultiplyAdd(share, sum3, kept3), ref row3);
    }

    /// <summary>The left factor, whose number in row r and column k is at Start + r · RowStep + k · InnerStep.</summary>
    private readonly ref struct Left(ref float start, int rowStep, int innerStep)
    {
        public readonly ref float Start = ref start;
        public readonly nint RowStep = rowStep;
        public readonly nint InnerStep = innerStep;
    }

    private struct One;

    private struct Two;
}

using System.Numerics;
using System.Runtime.CompilerServices;

namespace OnlineBci.Streaming.Numerics;

/// <summary>
/// Products of small matrices, in portable vectors and without allocating. A call into a BLAS would cost more than one of these takes.
/// </summary>
public static class Product
{
    internal const int TileRows = 4;

    /// <summary>The left factor, as the number in row r and column k of it: start[r · RowStep + k · InnerStep].</summary>
    private readonly ref struct Left(ref float start, int rowStep, int innerStep)
    {
        public readonly ref float Start = ref start;
        public readonly nint RowStep = rowStep;
        public readonly nint InnerStep = innerStep;
    }

    private interface IWidth
    {
        static abstract int Vectors { get; }
    }

    /// <summary>C = scale · A B + keep · C.</summary>
    public static void Of(Grid a, Grid b, Grid c, float scale = 1, float keep = 0) => OfRows(a, 0, a.Rows, b, c, scale, keep);

    /// <summary>The same for some rows of A. They give the first rows of C; up to three more of its rows are spoiled.</summary>
    public static void OfRows(Grid a, int first, int rows, Grid b, Grid c, float scale = 1, float keep = 0)
    {
        Require(first >= 0 && first + rows <= a.Rows && rows <= c.Rows && a.Columns == b.Rows && b.Stride == c.Stride);
        Multiply(new Left(ref a[first, 0], a.Stride, 1), rows, a.Columns, b, c, scale, keep);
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
            // Four vectors are better done as two and two than as three and one.
            var left = (b.Stride - column) / Vector<float>.Count;
            column += left == 1 ? Strip<One>(a, rows, inner, ref b[0, column], ref c[0, column], b.Stride, scale, keep)
                : left is 2 or 4 ? Strip<Two>(a, rows, inner, ref b[0, column], ref c[0, column], b.Stride, scale, keep)
                : Strip<Three>(a, rows, inner, ref b[0, column], ref c[0, column], b.Stride, scale, keep);
        }
    }

    /// <summary>A strip of columns, in tiles whose sums stay in registers. Returns its width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Strip<TWidth>(Left a, int rows, int inner, ref float b, ref float c, nint stride, float scale, float keep)
        where TWidth : struct, IWidth
    {
        var (rowStep, innerStep) = (a.RowStep, a.InnerStep);
        for (nint row = 0; row < rows; row += TileRows)
        {
            Row<TWidth> first = default, second = default, third = default, fourth = default;
            ref var factors = ref Unsafe.Add(ref a.Start, row * rowStep);
            ref var source = ref b;
            for (var k = inner; k > 0; k--)
            {
                var terms = Row<TWidth>.Load(ref source);
                first.Add(factors, terms);
                second.Add(Unsafe.Add(ref factors, rowStep), terms);
                third.Add(Unsafe.Add(ref factors, 2 * rowStep), terms);
                fourth.Add(Unsafe.Add(ref factors, 3 * rowStep), terms);
                factors = ref Unsafe.Add(ref factors, innerStep);
                source = ref Unsafe.Add(ref source, stride);
            }

            first.Store(ref Unsafe.Add(ref c, row * stride), scale, keep);
            second.Store(ref Unsafe.Add(ref c, (row + 1) * stride), scale, keep);
            third.Store(ref Unsafe.Add(ref c, (row + 2) * stride), scale, keep);
            fourth.Store(ref Unsafe.Add(ref c, (row + 3) * stride), scale, keep);
        }

        return TWidth.Vectors * Vector<float>.Count;
    }

    /// <summary>One row of a tile. The compiler keeps it in registers, and drops the vectors beyond its width.</summary>
    private struct Row<TWidth>
        where TWidth : struct, IWidth
    {
        private Vector<float> _a, _b, _c;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Row<TWidth> Load(ref float source) => new()
        {
            _a = Vector.LoadUnsafe(ref source),
            _b = TWidth.Vectors > 1 ? Vector.LoadUnsafe(ref source, (nuint)Vector<float>.Count) : default,
            _c = TWidth.Vectors > 2 ? Vector.LoadUnsafe(ref source, 2 * (nuint)Vector<float>.Count) : default,
        };

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(float factor, Row<TWidth> terms)
        {
            var factors = new Vector<float>(factor);
            _a = Vector.MultiplyAddEstimate(factors, terms._a, _a);
            _b = TWidth.Vectors > 1 ? Vector.MultiplyAddEstimate(factors, terms._b, _b) : default;
            _c = TWidth.Vectors > 2 ? Vector.MultiplyAddEstimate(factors, terms._c, _c) : default;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(ref float target, float scale, float keep)
        {
            // Not even a NaN is kept if nothing is to be.
            var sum = keep == 0 ? default : Load(ref target);
            (_a * scale + sum._a * keep).StoreUnsafe(ref target);
            if (TWidth.Vectors > 1)
            {
                (_b * scale + sum._b * keep).StoreUnsafe(ref target, (nuint)Vector<float>.Count);
            }

            if (TWidth.Vectors > 2)
            {
                (_c * scale + sum._c * keep).StoreUnsafe(ref target, 2 * (nuint)Vector<float>.Count);
            }
        }
    }

    private struct One : IWidth
    {
        public static int Vectors => 1;
    }

    private struct Two : IWidth
    {
        public static int Vectors => 2;
    }

    private struct Three : IWidth
    {
        public static int Vectors => 3;
    }
}

using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using OnlineBci.Streaming.Numerics;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Tests.Streaming.Numerics;

public class KernelTests
{
    [Fact]
    public void Products_of_any_shape_are_MathNets() => Gen.Select(Gen.Int[1, 70], Gen.Int[1, 70], Gen.Int[1, 70], Gen.Int[0, 1]).ForAll(
        example =>
        {
            var (rows, inner, columns, keep) = example;
            var (a, b, c) = (Noise(rows, inner, 1), Noise(inner, columns, 2), Noise(rows, columns, 3));
            var (plain, transposed) = (ToGrid(c), ToGrid(c));
            Product.Of(ToGrid(a), ToGrid(b), plain, scale: 2, keep);
            Product.OfTransposed(ToGrid(a.Transpose()), 0, inner, ToGrid(b), transposed, scale: 2, keep);
            Assert.All([plain, transposed], result => Close.To((2 * a * b + keep * c).ToRowMajorArray(), Entries(result), 1e-4));
        },
        cases: 200);

    [Fact]
    public void A_product_of_shapes_that_do_not_fit_is_refused() =>
        Assert.Throws<ArgumentException>(() => Product.Of(new Grid(2, 3), new Grid(4, 2), new Grid(2, 2)));

    [Fact]
    public void The_logarithm_is_that_by_eigenvectors_for_any_size_rank_and_scale() =>
        Gen.Select(Gen.Int[1, 32], Gen.Int[1, 60], Seeded.OneOf(0, 1e-12, 1, 1e12), Seeded.OneOf(0.02, 0.1, 0.9)).ForAll(
            example =>
            {
                var (size, rank, scale, shrinkage) = example;
                var covariance = Noise(size, rank, 1).TransposeAndMultiply(Noise(size, rank, 1)) * scale;
                Close.To(
                    covariance.Shrink(shrinkage).Logarithm().ToRowMajorArray(),
                    Entries(new MatrixLogarithm(size).OfShrunk(ToGrid(covariance), (float)shrinkage)),
                    1e-5 / shrinkage + 2e-5);
            },
            cases: 300);

    private static Matrix<double> Noise(int rows, int columns, int seed) =>
        Matrix<double>.Build.DenseOfRowMajor(rows, columns, Seeded.Noise(rows * columns, seed).Select(value => (double)value));

    private static IEnumerable<double> Entries(Grid grid) =>
        Enumerable.Range(0, grid.Rows).SelectMany(row => grid[row].ToArray()).Select(value => (double)value);

    private static Grid ToGrid(Matrix<double> matrix)
    {
        var grid = new Grid(matrix.RowCount, matrix.ColumnCount);
        matrix.EnumerateIndexed().ToList().ForEach(entry => grid[entry.Item1, entry.Item2] = (float)entry.Item3);
        return grid;
    }
}

using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace OnlineBci.Streaming.Numerics;

/// <summary>
/// A matrix of floats for the decision path, made once and then overwritten. It starts on a cache line and its rows are padded with
/// zeros to whole vectors, so that no loop over it needs a remainder.
/// </summary>
public sealed class Grid
{
    private const int AlignmentFloats = 16;

    private readonly float[] _values;
    private readonly int _start;

    public Grid(int rows, int columns)
    {
        var unit = Vector512.IsHardwareAccelerated && columns > UsualVectors.Count ? WideVectors.Count : UsualVectors.Count;
        (Rows, Columns, Stride) = (rows, columns, (columns + unit - 1) / unit * unit);

        // A product works on whole tiles of rows, wherever in the grid it starts.
        _values = GC.AllocateArray<float>((rows + Product.TileRows) * Stride + AlignmentFloats, pinned: true);
        _start = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_values, 0) / sizeof(float) & (AlignmentFloats - 1));
    }

    public int Rows { get; }

    public int Columns { get; }

    public int Stride { get; }

    /// <summary>All rows, with their padding.</summary>
    public Span<float> Values => _values.AsSpan(_start, Rows * Stride);

    public Span<Vector<float>> Vectors => MemoryMarshal.Cast<float, Vector<float>>(Values);

    public Span<float> this[int row] => _values.AsSpan(_start + row * Stride, Columns);

    public ref float this[int row, int column] => ref _values[_start + row * Stride + column];

    public void AddToDiagonal(float value)
    {
        for (var i = 0; i < Rows; i++)
        {
            this[i, i] += value;
        }
    }
}

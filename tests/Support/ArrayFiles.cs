using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using static OnlineBci.Tests.Support.SampleFiles;

namespace OnlineBci.Tests.Support;

/// <summary>An array, given by its value at each index.</summary>
internal sealed record NdArray(int[] Shape, Func<int[], double> At)
{
    public static NdArray Of(params double[] values) => new([values.Length], index => values[index[0]]);

    public float[] Values(bool isColumnMajor)
    {
        var (values, index) = (new float[Shape.Aggregate(1, (product, size) => product * size)], new int[Shape.Length]);
        for (var i = 0; i < values.Length; i++)
        {
            for (var (step, rest) = (0, i); step < Shape.Length; step++)
            {
                var axis = isColumnMajor ? step : Shape.Length - 1 - step;
                (rest, index[axis]) = Math.DivRem(rest, Shape[axis]);
            }

            values[i] = (float)At(index);
        }

        return values;
    }
}

/// <summary>Writes MAT, NumPy and pickle files.</summary>
internal static class ArrayFiles
{
    /// <summary>A value is a <see cref="NdArray"/>, a string, named values for a struct, or an array of objects for a cell array.</summary>
    public static byte[] Mat((string Name, object Value)[] variables, bool compressed = false, bool bigEndian = false)
    {
        byte[] header = [.. Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file".PadRight(124)), .. bigEndian ? "\u0001\0MI"u8 : "\0\u0001IM"u8];
        return [.. header, .. variables.SelectMany(each => Pack(Matrix(each.Value, each.Name)))];

        byte[] Matrix(object value, string name = "")
        {
            (int Class, int[] Shape, byte[] Content) matrix = value switch
            {
                NdArray array => (7, array.Shape is [var length] ? [length, 1] : array.Shape,
                    Element(7, Words(array.Values(isColumnMajor: true).Select(BitConverter.SingleToInt32Bits)))),
                string text => (4, [1, text.Length], Element(16, Encoding.UTF8.GetBytes(text))),
                (string Name, object Value)[] fields => (2, [1, 1],
                [
                    .. Element(5, Words([32])),
                    .. Element(1, Encoding.ASCII.GetBytes(string.Concat(fields.Select(field => field.Name.PadRight(32, '\0'))))),
                    .. fields.SelectMany(field => Matrix(field.Value)),
                ]),
                _ => (1, [1, ((object[])value).Length], [.. ((object[])value).SelectMany(item => Matrix(item))]),
            };
            return Element(14,
            [
                .. Element(6, Words([matrix.Class, 0])), .. Element(5, Words(matrix.Shape)), .. Element(1, Encoding.ASCII.GetBytes(name)),
                .. matrix.Content,
            ]);
        }

        byte[] Words(IEnumerable<int> words) =>
            Bytes([.. words.Select(word => bigEndian ? BinaryPrimitives.ReverseEndianness(word) : word)]);

        byte[] Element(int type, byte[] data) => [.. Words([type, data.Length]), .. data, .. new byte[-data.Length & 7]];

        byte[] Pack(byte[] element) => compressed && Through(into => new ZLibStream(into, CompressionLevel.Fastest), element) is var packed
            ? [.. Words([15, packed.Length]), .. packed]
            : element;
    }

    public static byte[] Npy(NdArray array) => [.. NpyHeader(array.Shape), .. Bytes(array.Values(isColumnMajor: false))];

    public static byte[] NpyHeader(int[] shape)
    {
        var text = $"{{'descr': '<f4', 'fortran_order': False, 'shape': ({string.Join(", ", shape)},), }}".PadRight(117) + "\n";
        return [0x93, .. "NUMPY\u0001\0"u8, .. Bytes((short)text.Length), .. Encoding.ASCII.GetBytes(text)];
    }

    public static byte[] Npz(params (string Name, NdArray Array)[] arrays)
    {
        using var file = new MemoryStream();
        using (var zip = new ZipArchive(file, ZipArchiveMode.Create))
        {
            foreach (var (name, array) in arrays)
            {
                using var entry = zip.CreateEntry($"{name}.npy").Open();
                entry.Write(Npy(array));
            }
        }

        return file.ToArray();
    }

    /// <summary>A dictionary of arrays as Python 2 pickles it, with text and bytes as one kind of string.</summary>
    public static byte[] Pickle(params (string Name, NdArray Array)[] arrays)
    {
        return [0x80, 2, .. "}("u8, .. arrays.SelectMany(each => Entry(each.Name, each.Array)), .. "u."u8];

        static byte[] Entry(string name, NdArray array) =>
        [
            .. Short(name), .. "cnumpy.core.multiarray\n_reconstruct\ncnumpy\nndarray\nK\0"u8, 0x85, .. Short("b"), 0x87, .. "R(K\u0001("u8,
            .. array.Shape.SelectMany(size => (byte[])[(byte)'J', .. Bytes(size)]), .. "tcnumpy\ndtype\n"u8, .. Short("f4"),
            .. "K\0K\u0001"u8, 0x87, .. "R(K\u0003"u8, .. Short("<"), .. "NNNK\0K\0K\0tb"u8, 0x89,
            .. Long(Bytes(array.Values(isColumnMajor: false))), .. "tb"u8,
        ];

        static byte[] Short(string text) => [(byte)'U', (byte)text.Length, .. Encoding.ASCII.GetBytes(text)];

        static byte[] Long(byte[] bytes) => [(byte)'T', .. Bytes(bytes.Length), .. bytes];
    }

    public static byte[] Gzip(byte[] bytes) => Through(into => new GZipStream(into, CompressionLevel.Fastest), bytes);

    private static byte[] Through(Func<Stream, Stream> packer, byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var stream = packer(packed))
        {
            stream.Write(bytes);
        }

        return packed.ToArray();
    }
}

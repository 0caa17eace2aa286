using System.Buffers.Binary;
using System.IO.Compression;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;

namespace OnlineBci.Recordings.Mat;

/// <summary>A MATLAB variable. Values are in column-major order, and null unless it is an array of real numbers.</summary>
internal sealed record MatVariable(string Name, int[] Shape, float[]? Values);

/// <summary>Reads the variables of a Level 5 MAT-file, which MATLAB writes up to <c>-v7</c> and SciPy always.</summary>
internal sealed class MatFile
{
    private const int HeaderBytes = 128;
    private const int TagBytes = 8;
    private const int MaxDimensions = 32;
    private const int MaxVariableBytes = 1 << 30;
    private const int MaxDeflateRatio = 1032;
    private const int ComplexFlag = 0x800;

    private readonly bool _bigEndian;

    private MatFile(bool bigEndian) => _bigEndian = bigEndian;

    private enum DataType
    {
        Int8 = 1,
        UInt8 = 2,
        Int16 = 3,
        UInt16 = 4,
        Int32 = 5,
        UInt32 = 6,
        Single = 7,
        Double = 9,
        Int64 = 12,
        UInt64 = 13,
        Matrix = 14,
        Compressed = 15,
    }

    public static bool Recognises(ReadOnlySpan<byte> start) =>
        start is [.., 0, 1 or 2, (byte)'I', (byte)'M'] or [.., 1, 0, (byte)'M', (byte)'I'];

    /// <summary>Lists every variable, and reads the values of the wanted ones.</summary>
    public static List<MatVariable> Read(Stream file, Func<string, bool> wanted)
    {
        var header = ReadBytes(file, HeaderBytes);
        if (header[125] == 2)
        {
            throw new InvalidDataException("it is a MAT-file of version 7.3. Save it in MATLAB with -v7.");
        }

        var reader = new MatFile(bigEndian: header[126] == 'M');
        var variables = new List<MatVariable>();
        while (file.Length - file.Position >= TagBytes)
        {
            var tag = ReadBytes(file, TagBytes);
            var (type, size) = ((DataType)reader.Word(tag), reader.Word(tag.AsSpan(4)));
            var next = file.Position + size <= file.Length ? file.Position + size : throw new EndOfStreamException();
            if (type == DataType.Compressed)
            {
                using var inflated = new ZLibStream(file, CompressionMode.Decompress, leaveOpen: true);
                ReadBytes(inflated, TagBytes);
                variables.Add(reader.ReadVariable(inflated, (long)size * MaxDeflateRatio, wanted));
            }
            else if (type == DataType.Matrix && size > 0)
            {
                variables.Add(reader.ReadVariable(file, size, wanted));
            }

            file.Position = next;
        }

        return variables;
    }

    /// <param name="available">The most bytes that the stream can still give, to refuse a false size before allocating it.</param>
    private MatVariable ReadVariable(Stream stream, long available, Func<string, bool> wanted)
    {
        var flags = ReadElement(stream, 8).Bytes is { Length: 8 } bytes ? Word(bytes) : throw Corrupt();

        // Classes 6 to 15 are the numeric arrays. Objects, from 17 on, have no dimensions before their name.
        var arrayClass = flags & 0xFF;
        var shape = arrayClass >= 17 ? [] : ReadElement(stream, MaxDimensions * 4).Bytes.Chunk(4).Select(size => (int)Word(size)).ToArray();
        var name = Encoding.UTF8.GetString(ReadElement(stream, 1024).Bytes);
        if (arrayClass is < 6 or > 15 || (flags & ComplexFlag) != 0 || !wanted(name))
        {
            return new MatVariable(name, shape, null);
        }

        var count = shape.Aggregate(1.0, (product, size) => size >= 0 ? product * size : throw Corrupt());
        var (type, stored) = ReadElement(stream, (long)Math.Min(available, count * sizeof(double)));
        var values = ToSingles(type, stored);
        return values.Length == count ? new MatVariable(name, shape, values) : throw Corrupt();
    }

    private (DataType Type, byte[] Bytes) ReadElement(Stream stream, long limit)
    {
        var tag = ReadBytes(stream, TagBytes);

        // Up to four bytes of data share the tag, whose first word then holds their size in its upper half.
        if (Word(tag) >> 16 is > 0 and var smallSize)
        {
            return smallSize <= 4 ? ((DataType)(Word(tag) & 0xFFFF), tag[4..(4 + (int)smallSize)]) : throw Corrupt();
        }

        var size = Word(tag.AsSpan(4)) <= limit ? Word(tag.AsSpan(4)) : throw Corrupt();
        if (size > MaxVariableBytes)
        {
            throw new InvalidDataException("a variable in it is larger than the limit of 1 GiB. Split it over several files.");
        }

        var bytes = ReadBytes(stream, (int)size);
        var padding = -bytes.Length & 7;
        stream.ReadAtLeast(new byte[padding], padding, throwOnEndOfStream: false);
        return ((DataType)Word(tag), bytes);
    }

    // MATLAB stores values in the smallest type that holds them, whatever the array's class.
    private float[] ToSingles(DataType type, byte[] bytes) => type switch
    {
        DataType.Int8 => ToSingles<sbyte>(bytes),
        DataType.UInt8 => ToSingles<byte>(bytes),
        DataType.Int16 => ToSingles<short>(bytes),
        DataType.UInt16 => ToSingles<ushort>(bytes),
        DataType.Int32 => ToSingles<int>(bytes),
        DataType.UInt32 => ToSingles<uint>(bytes),
        DataType.Int64 => ToSingles<long>(bytes),
        DataType.UInt64 => ToSingles<ulong>(bytes),
        DataType.Single => ToSingles<float>(bytes),
        DataType.Double => ToSingles<double>(bytes),
        _ => throw Corrupt(),
    };

    private float[] ToSingles<T>(byte[] bytes)
        where T : unmanaged, INumberBase<T>
    {
        var stored = MemoryMarshal.Cast<byte, T>(bytes.AsSpan());
        var values = new float[stored.Length];
        for (var i = 0; i < values.Length; i++)
        {
            if (_bigEndian)
            {
                MemoryMarshal.AsBytes(stored.Slice(i, 1)).Reverse();
            }

            values[i] = float.CreateSaturating(stored[i]);
        }

        return values;
    }

    private uint Word(ReadOnlySpan<byte> bytes) => bytes.Length < 4 ? throw Corrupt()
        : _bigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes)
        : BinaryPrimitives.ReadUInt32LittleEndian(bytes);

    private static byte[] ReadBytes(Stream stream, int count)
    {
        var bytes = new byte[count];
        stream.ReadExactly(bytes);
        return bytes;
    }

    private static InvalidDataException Corrupt() => new("a variable in it is corrupt. Copy or download it again.");
}

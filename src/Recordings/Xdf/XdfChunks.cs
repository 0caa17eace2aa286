using System.Buffers.Binary;
using OnlineBci.Recordings.Files;

namespace OnlineBci.Recordings.Xdf;

/// <summary>The content is valid until the next chunk is read.</summary>
internal readonly record struct XdfChunk(XdfTag Tag, uint StreamId, ReadOnlyMemory<byte> Content);

/// <summary>Reads an XDF file from start to end, a chunk at a time.</summary>
internal static class XdfChunks
{
    private const int MaxChunkBytes = 1 << 28;

    public static bool Recognises(ReadOnlySpan<byte> start) => start.StartsWith(XdfFormat.Magic);

    public static IEnumerable<XdfChunk> Read(SourceFile source, Action<string> warn)
    {
        using var file = source.OpenInOrder();
        var buffer = new byte[1 << 16];
        Fill(file, ref buffer, XdfFormat.Magic.Length);
        while (file.ReadByte() is >= 0 and var width)
        {
            var length = width is 1 or 4 or 8 && Fill(file, ref buffer, width) ? Number(buffer.AsSpan(0, width)) : 0;
            if (length is < sizeof(ushort) or > MaxChunkBytes)
            {
                warn(SkipToBoundary(file) ? "A damaged stretch of the file is left out." : CutOff);
            }
            else if (!Fill(file, ref buffer, (int)length))
            {
                warn(CutOff);
            }
            else
            {
                var tag = (XdfTag)BinaryPrimitives.ReadUInt16LittleEndian(buffer);
                var start = sizeof(ushort) + (tag.NamesStream() ? sizeof(uint) : 0);
                if ((int)length >= start)
                {
                    yield return new XdfChunk(
                        tag, BinaryPrimitives.ReadUInt32LittleEndian(buffer.AsSpan(sizeof(ushort))), buffer.AsMemory(start..(int)length));
                }
            }
        }
    }

    /// <summary>Takes a length or count off the front.</summary>
    public static int TakeCount(ref ReadOnlySpan<byte> bytes)
    {
        var width = bytes is [(1 or 4 or 8) and var first, ..] && bytes.Length > first ? first : throw Malformed();
        var count = Number(bytes.Slice(1, width));
        bytes = bytes[(1 + width)..];
        return count <= (ulong)bytes.Length ? (int)count : throw Malformed();
    }

    public static InvalidDataException Malformed() => new("a chunk of samples in it is malformed.");

    private static string CutOff => "The file is cut off, as by a crash. Everything complete is read.";

    private static ulong Number(ReadOnlySpan<byte> bytes)
    {
        Span<byte> wide = stackalloc byte[sizeof(ulong)];
        bytes.CopyTo(wide);
        return BinaryPrimitives.ReadUInt64LittleEndian(wide);
    }

    // The buffer grows only as bytes really come, so a false length allocates nothing.
    private static bool Fill(Stream file, ref byte[] buffer, int length)
    {
        for (var filled = 0; filled < length;)
        {
            if (filled == buffer.Length)
            {
                Array.Resize(ref buffer, 2 * buffer.Length);
            }

            var count = file.Read(buffer, filled, Math.Min(length, buffer.Length) - filled);
            if (count == 0)
            {
                return false;
            }

            filled += count;
        }

        return true;
    }

    private static bool SkipToBoundary(Stream file)
    {
        var matched = 0;
        while (matched < XdfFormat.Boundary.Length && file.ReadByte() is >= 0 and var next)
        {
            matched = next == XdfFormat.Boundary[matched] ? matched + 1 : next == XdfFormat.Boundary[0] ? 1 : 0;
        }

        return matched == XdfFormat.Boundary.Length;
    }
}

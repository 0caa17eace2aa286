using System.IO.Compression;
using OnlineBci.Streaming;

namespace OnlineBci.Recordings.Files;

/// <summary>A file that is read through gzip if it is gzipped, and the files that belong to it.</summary>
internal sealed class SourceFile
{
    private const int SniffedBytes = 1024;

    private readonly bool _isGzipped;

    public SourceFile(string path)
    {
        FullName = path;
        using (var file = InputFile.Open(path, "recording"))
        {
            _isGzipped = file.CanSeek
                ? (file.ReadByte(), file.ReadByte(), file.ReadByte()) == (0x1F, 0x8B, 8)
                : throw new InvalidDataException("it is a pipe. Save it as a file first.");
        }

        using var content = OpenInOrder();
        var start = new byte[SniffedBytes];
        Start = start[..content.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
    }

    public string FullName { get; }

    public string Name => Path.GetFileName(FullName);

    /// <summary>Without its extension, or its two if the last is .gz.</summary>
    public string Stem => Path.GetFileNameWithoutExtension(Name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? Name[..^3] : Name);

    /// <summary>Its first bytes, by which its format is recognised.</summary>
    public byte[] Start { get; }

    /// <summary>Some of what was read as text is in a code page, which nothing in the file names.</summary>
    public bool HasLegacyText { get; set; }

    public string? CodePageWarning =>
        HasLegacyText ? $"'{Name}' is not in UTF-8, and is read as Windows-1252. If its letters look wrong, save it as UTF-8." : null;

    public Stream OpenInOrder() =>
        _isGzipped ? new BufferedStream(new GZipStream(OpenRaw(), CompressionMode.Decompress), 1 << 16) : OpenRaw();

    public Stream Open() => _isGzipped ? Spill.Of(OpenInOrder()) : OpenRaw();

    /// <summary>A file in the same folder or below it, in any letter case; null if there is none.</summary>
    /// <exception cref="InvalidDataException">The name leads elsewhere.</exception>
    public string? FindCompanion(string name)
    {
        var parts = name.Split('/', '\\').Where(part => part != ".").ToList();
        if (parts.Count == 0 || parts.Exists(part => part is "" or ".." || part.Contains(':') || part.Any(char.IsControl)))
        {
            throw new InvalidDataException(
                $"it names the file '{name}', which is not in its own folder. Put that beside it, under a plain name.");
        }

        var path = parts.Aggregate<string, string?>(Path.GetDirectoryName(Path.GetFullPath(FullName)), (folder, part) =>
            !Directory.Exists(folder) ? null
            : Path.Exists(Path.Combine(folder, part)) ? Path.Combine(folder, part)
            : Directory.EnumerateFileSystemEntries(folder, "*", new EnumerationOptions()).Order(StringComparer.Ordinal)
                .FirstOrDefault(entry => Path.GetFileName(entry).Equals(part, StringComparison.OrdinalIgnoreCase)));
        return File.Exists(path) ? path : null;
    }

    /// <summary>The file that it names, or else, for files that were renamed together, the one that is named like itself.</summary>
    public string? FindNamedCompanion(string name) => FindCompanion(name) ?? FindCompanion(Stem + Path.GetExtension(name));

    private BufferedStream OpenRaw() => new(InputFile.Open(FullName, "recording"), 1 << 14);
}

namespace OnlineBci.Daemon.Storage;

/// <summary>EEG is personal data, and the token can move a wheelchair. On Windows the user's profile keeps others out.</summary>
internal static class OwnerOnly
{
    private const UnixFileMode ReadWrite = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    public static void CreateFolder(string path) =>
        _ = OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(path)
            : Directory.CreateDirectory(path, ReadWrite | UnixFileMode.UserExecute);

    public static FileStream Create(string path, FileMode mode = FileMode.CreateNew, FileShare share = FileShare.Read, int bufferBytes = 0)
    {
        var options = new FileStreamOptions { Mode = mode, Access = FileAccess.Write, Share = share, BufferSize = bufferBytes };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = ReadWrite;
        }

        return new FileStream(path, options);
    }

    /// <summary>Nobody ever sees it half written.</summary>
    public static void WriteText(string path, string text)
    {
        var draft = $"{path}.new";
        File.Delete(draft);
        using (var writer = new StreamWriter(Create(draft)))
        {
            writer.Write(text);
        }

        File.Move(draft, path, overwrite: true);
    }

    public static bool IsPrivate(string path) => OperatingSystem.IsWindows() || (File.GetUnixFileMode(path) & ~ReadWrite) == 0;

    /// <summary>.NET reports a file that has reached a size limit as an argument out of range.</summary>
    public static bool IsDiskFailure(Exception error) => error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;
}

using System.Text.Json;
using OnlineBci.Daemon.Hosting;
using OnlineBci.Streaming;

namespace OnlineBci.Daemon.Api;

/// <summary>Where a running daemon listens, and the token that allows changes.</summary>
internal sealed record ApiAccess(int Port, string Token);

/// <summary>The folder by which commands find a running daemon. One daemon holds it at a time, and only its owner can read it.</summary>
internal sealed class StateFolder : IDisposable
{
    private const string AccessFile = "api.json";
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private readonly string _path;
    private readonly FileStream _lock;

    public StateFolder(string? path)
    {
        _path = path ?? DefaultPath;
        try
        {
            _ = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(_path)
                : Directory.CreateDirectory(_path, OwnerOnly | UnixFileMode.UserExecute);
            _lock = Open("lock", FileMode.OpenOrCreate);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                error is IOException && File.Exists(Path.Combine(_path, "lock"))
                    ? $"Another daemon is using the state folder '{_path}'. Give each its own with --state."
                    : $"The state folder '{_path}' cannot be used: {error.Message} Choose another with --state.",
                error);
        }
    }

    private static string DefaultPath => Path.Combine(
        Environment.GetEnvironmentVariable("XDG_STATE_HOME") is { Length: > 0 } home
            ? home
            : Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".local", "state"),
        "online-bci");

    public static ApiAccess ReadAccess(string? path)
    {
        path ??= DefaultPath;
        try
        {
            // A daemon that was killed leaves its file behind, and the token must not go to whoever has that port now.
            return IsHeld(path) && Json.Parse<ApiAccess>(File.ReadAllText(Path.Combine(path, AccessFile))) is { } access
                ? access
                : throw new IOException();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or JsonException or ArgumentException)
        {
            throw new InputException(
                $"No daemon of yours is running with the state folder '{path}'. Start 'online-bci run', or name its folder with --state.",
                error);
        }
    }

    public void Publish(ApiAccess access)
    {
        File.Delete(Path.Combine(_path, AccessFile));
        using var writer = new StreamWriter(Open(AccessFile, FileMode.CreateNew));
        writer.Write(Json.Line(access));
    }

    public void Dispose()
    {
        File.Delete(Path.Combine(_path, AccessFile));
        _lock.Dispose();
    }

    private static bool IsHeld(string path)
    {
        try
        {
            File.OpenRead(Path.Combine(path, "lock")).Dispose();
            return false;
        }
        catch (IOException error) when (error is not (FileNotFoundException or DirectoryNotFoundException))
        {
            return true;
        }
    }

    private FileStream Open(string name, FileMode mode)
    {
        var options = new FileStreamOptions { Mode = mode, Access = FileAccess.Write, Share = FileShare.None };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = OwnerOnly;
        }

        return new FileStream(Path.Combine(_path, name), options);
    }
}

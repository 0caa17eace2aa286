using OnlineBci.Streaming.Lsl.Builtin;
using OnlineBci.Streaming.Lsl.Native;

namespace OnlineBci.Streaming.Lsl;

public enum LslChoice
{
    /// <summary>liblsl where it is installed, else the built-in protocol.</summary>
    Auto,
    Liblsl,
    Builtin,
}

public static class LslBackends
{
    public const string LibraryVariable = "ONLINE_BCI_LIBLSL";

    public static ILslBackend Open(LslChoice choice)
    {
        // Read for liblsl too, which would answer a faulty file by multicasting with its defaults.
        var config = LslConfig.Load();
        if (choice == LslChoice.Builtin)
        {
            return new BuiltinBackend(config);
        }

        var library = Environment.GetEnvironmentVariable(LibraryVariable) is { Length: > 0 } path
            ? Liblsl.Load(path)
            : Liblsl.FindInstalled();
        return library is not null ? new LiblslBackend(library, config)
            : choice == LslChoice.Auto ? new BuiltinBackend(config)
            : throw new InputException($"liblsl is not installed. Install it, name it in {LibraryVariable}, or use --lsl builtin.");
    }

    /// <summary>The built-in protocol, confined to this machine whatever the configuration says.</summary>
    public static ILslBackend OpenOnLoopback() => new BuiltinBackend(LslConfig.Load().OnLoopback());
}

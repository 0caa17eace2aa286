using System.Diagnostics;
using OnlineBci.Streaming.Lsl;
using OnlineBci.Streaming.Lsl.Builtin;
using OnlineBci.Streaming.Lsl.Native;

namespace OnlineBci.Benchmarks;

/// <summary>An LSL network of the benchmark's own, on this machine alone, and the processes on it.</summary>
internal static class Loopback
{
    private const string Settings = """
        [ports]
        IPv6 = disable
        MulticastPort = 19571
        BasePort = 19572
        [multicast]
        ResolveScope = machine
        AddressesOverride = {127.0.0.1}
        ListenAddress = 127.0.0.1
        [lab]
        KnownPeers = {127.0.0.1}
        SessionID = online-bci-benchmarks
        [log]
        level = -3

        """;

    private static readonly Lazy<DirectoryInfo> Folder = new(() =>
    {
        var folder = Directory.CreateTempSubdirectory("online-bci-bench-");
        File.WriteAllText(Path.Combine(folder.FullName, "lsl_api.cfg"), Settings);

        // Every version of liblsl reads the working folder's file, unless the variable names another.
        Environment.CurrentDirectory = folder.FullName;
        AppDomain.CurrentDomain.ProcessExit += (_, _) => folder.Delete(recursive: true);
        return folder;
    });

    private static readonly string? Library =
        Environment.GetEnvironmentVariable(LslBackends.LibraryVariable) is { Length: > 0 } path ? Path.GetFullPath(path) : null;

    public static ILslBackend Open(string backend)
    {
        if (Environment.GetEnvironmentVariable("LSLAPICFG") is { Length: > 0 })
        {
            throw new Streaming.InputException("The benchmarks keep LSL on loopback with a configuration of their own. Unset LSLAPICFG.");
        }

        var config = LslConfig.Parse(Settings, Folder.Value.FullName);
        return backend == "builtin" ? new BuiltinBackend(config) : new LiblslBackend(
            (Library is null ? Liblsl.FindInstalled() : Liblsl.Load(Library))
                ?? throw new Streaming.InputException($"This needs liblsl. Name it in {LslBackends.LibraryVariable}."),
            config);
    }

    public static ILslInlet Listen(this ILslBackend lsl, string name) =>
        lsl.OpenInlet(Enumerable.Range(0, 100).SelectMany(_ => lsl.Resolve(new StreamQuery(name))).First());

    /// <summary>The real program, with a state folder of its own, saving and recording as by default.</summary>
    public static Process StartDaemon(string backend, params string[] arguments) => Start(
        "online-bci.dll",
        ["run", "--json", "--lsl", backend, "--classes", string.Join(',', WideCap.Classes), "--state", $"{Guid.NewGuid()}", .. arguments]);

    public static Process Start(string program, params string[] arguments)
    {
        var process = Process.Start(new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, program), .. arguments])
        {
            WorkingDirectory = Folder.Value.FullName,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { [LslBackends.LibraryVariable] = Library },
        })!;
        process.ErrorDataReceived += (_, line) =>
            Console.Error.Write(line.Data is { } text && !text.Contains(" INF ", StringComparison.Ordinal) ? $"{text}\n" : "");
        process.BeginErrorReadLine();
        return process;
    }

    /// <summary>Sends SIGTERM, and returns what it printed.</summary>
    public static string Stop(this Process process)
    {
        Process.Start("sh", ["-c", $"kill {process.Id}"]).WaitForExit();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return output;
    }
}

using System.Runtime.InteropServices;
using OnlineBci.Streaming.Lsl;
using OnlineBci.Streaming.Lsl.Builtin;
using OnlineBci.Streaming.Lsl.Native;

namespace OnlineBci.Tests.Support;

/// <summary>An LSL network of its own: loopback only, on its own ports and session, so that tests never hear each other.</summary>
internal sealed class Lab : IDisposable
{
    private const int PortRange = 24;
    private static int _count = Environment.ProcessId % 16 * 25;

    // liblsl reads its configuration once per process, so every test that loads it shares this lab.
    private static readonly Lazy<Lab> ProcessLab = new(() =>
    {
        var lab = new Lab();
        AppDomain.CurrentDomain.ProcessExit += (_, _) => lab.Dispose();
        Assert.Equal(0, OperatingSystem.IsWindows() ? PutEnv("LSLAPICFG", lab.ConfigPath) : SetEnv("LSLAPICFG", lab.ConfigPath, 1));
        return lab;
    });

    private readonly Scratch _scratch = new();

    public Lab()
    {
        var port = 20_000 + Interlocked.Increment(ref _count) % 400 * (PortRange + 1);
        var text = $$"""
            [ports]
            IPv6 = disable
            MulticastPort = {{port}}
            BasePort = {{port + 1}}
            PortRange = {{PortRange}}
            [multicast]
            ResolveScope = machine
            AddressesOverride = {127.0.0.1}
            ListenAddress = 127.0.0.1
            [lab]
            KnownPeers = {127.0.0.1}
            SessionID = {{Guid.NewGuid()}}
            [log]
            level = -3
            """;
        ConfigPath = _scratch.Write("lsl_api.cfg", text + "\n");
        Config = LslConfig.Parse(text, ConfigPath);
    }

    public static Lab Shared => ProcessLab.Value;

    public string ConfigPath { get; }

    public LslConfig Config { get; }

    /// <summary>Stands in for the user's state folder.</summary>
    public string Home => _scratch.Folder;

    public static ILslBackend Backend(string name)
    {
        // First, so that liblsl finds the configuration when it loads.
        var lab = Shared;
        return name == "liblsl" ? new LiblslBackend(Liblsl.Load(Outside.Liblsl), lab.Config) : lab.Builtin();
    }

    public ILslBackend Builtin(Func<double>? clock = null) => new BuiltinBackend(Config, clock);

    public void Dispose() => _scratch.Dispose();

    // .NET keeps its own copy of the environment, which native code does not see.
#pragma warning disable CA2101, SYSLIB1054
    [DllImport("libc", EntryPoint = "setenv")]
    private static extern int SetEnv(string name, string value, int overwrite);

    [DllImport("ucrtbase", EntryPoint = "_putenv_s")]
    private static extern int PutEnv(string name, string value);
#pragma warning restore CA2101, SYSLIB1054
}

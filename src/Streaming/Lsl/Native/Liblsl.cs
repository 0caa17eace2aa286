using System.Runtime.InteropServices;

namespace OnlineBci.Streaming.Lsl.Native;

/// <summary>The functions of liblsl's C interface that we call. All exist from version 1.12 on. Text is UTF-8.</summary>
internal sealed unsafe class Liblsl
{
    public readonly delegate* unmanaged[Cdecl]<int> LibraryVersion;
    public readonly delegate* unmanaged[Cdecl]<int> ProtocolVersion;
    public readonly delegate* unmanaged[Cdecl]<double> LocalClock;
    public readonly delegate* unmanaged[Cdecl]<nint*, uint, byte*, int, double, int> ResolveByPredicate;
    public readonly delegate* unmanaged[Cdecl]<byte*, nint> InfoFromXml;
    public readonly delegate* unmanaged[Cdecl]<nint, byte*> GetXml;
    public readonly delegate* unmanaged[Cdecl]<nint, void> DestroyInfo;
    public readonly delegate* unmanaged[Cdecl]<byte*, void> DestroyString;
    public readonly delegate* unmanaged[Cdecl]<nint, int, int, nint> CreateOutlet;
    public readonly delegate* unmanaged[Cdecl]<nint, int> HaveConsumers;
    public readonly delegate* unmanaged[Cdecl]<nint, byte*, double, int, int> PushRaw;
    public readonly delegate* unmanaged[Cdecl]<nint, byte**, uint*, double, int, int> PushTexts;
    public readonly delegate* unmanaged[Cdecl]<nint, void> DestroyOutlet;
    public readonly delegate* unmanaged[Cdecl]<nint, int, int, int, nint> CreateInlet;
    public readonly delegate* unmanaged[Cdecl]<nint, double, int*, nint> GetFullInfo;
    public readonly delegate* unmanaged[Cdecl]<nint, double, int*, void> OpenStream;
    public readonly delegate* unmanaged[Cdecl]<nint, double, int*, double> TimeCorrection;
    public readonly delegate* unmanaged[Cdecl]<nint, byte*, int, double, int*, double> PullRaw;
    public readonly delegate* unmanaged[Cdecl]<nint, byte**, uint*, int, double, int*, double> PullTexts;
    public readonly delegate* unmanaged[Cdecl]<nint, void> DestroyInlet;

    private const int FirstToReadVariable = 113;
    private static readonly HashSet<nint> Configured = [];
    private static readonly string[] UsualNames = ["lsl", "liblsl.so.2", "liblsl.so.1", "lsl64", "liblsl64"];

    private Liblsl(nint library)
    {
        LibraryVersion = (delegate* unmanaged[Cdecl]<int>)Export("library_version");
        ProtocolVersion = (delegate* unmanaged[Cdecl]<int>)Export("protocol_version");
        LocalClock = (delegate* unmanaged[Cdecl]<double>)Export("local_clock");
        ResolveByPredicate = (delegate* unmanaged[Cdecl]<nint*, uint, byte*, int, double, int>)Export("resolve_bypred");
        InfoFromXml = (delegate* unmanaged[Cdecl]<byte*, nint>)Export("streaminfo_from_xml");
        GetXml = (delegate* unmanaged[Cdecl]<nint, byte*>)Export("get_xml");
        DestroyInfo = (delegate* unmanaged[Cdecl]<nint, void>)Export("destroy_streaminfo");
        DestroyString = (delegate* unmanaged[Cdecl]<byte*, void>)Export("destroy_string");
        CreateOutlet = (delegate* unmanaged[Cdecl]<nint, int, int, nint>)Export("create_outlet");
        HaveConsumers = (delegate* unmanaged[Cdecl]<nint, int>)Export("have_consumers");
        PushRaw = (delegate* unmanaged[Cdecl]<nint, byte*, double, int, int>)Export("push_sample_vtp");
        PushTexts = (delegate* unmanaged[Cdecl]<nint, byte**, uint*, double, int, int>)Export("push_sample_buftp");
        DestroyOutlet = (delegate* unmanaged[Cdecl]<nint, void>)Export("destroy_outlet");
        CreateInlet = (delegate* unmanaged[Cdecl]<nint, int, int, int, nint>)Export("create_inlet");
        GetFullInfo = (delegate* unmanaged[Cdecl]<nint, double, int*, nint>)Export("get_fullinfo");
        OpenStream = (delegate* unmanaged[Cdecl]<nint, double, int*, void>)Export("open_stream");
        TimeCorrection = (delegate* unmanaged[Cdecl]<nint, double, int*, double>)Export("time_correction");
        PullRaw = (delegate* unmanaged[Cdecl]<nint, byte*, int, double, int*, double>)Export("pull_sample_v");
        PullTexts = (delegate* unmanaged[Cdecl]<nint, byte**, uint*, int, double, int*, double>)Export("pull_sample_buf");
        DestroyInlet = (delegate* unmanaged[Cdecl]<nint, void>)Export("destroy_inlet");

        nint Export(string name) => NativeLibrary.GetExport(library, $"lsl_{name}");
    }

    public static Liblsl Load(string path)
    {
        try
        {
            return new Liblsl(NativeLibrary.Load(path));
        }
        catch (Exception error) when (error is DllNotFoundException or BadImageFormatException or EntryPointNotFoundException)
        {
            var cause = File.Exists(path) ? "is not a liblsl of version 1.12 or later for this machine" : "does not exist";
            throw new InputException(
                $"'{path}', named by {LslBackends.LibraryVariable}, {cause}. Correct it, or use --lsl builtin.", error);
        }
    }

    public static Liblsl? FindInstalled()
    {
        foreach (var name in UsualNames)
        {
            if (NativeLibrary.TryLoad(name, typeof(Liblsl).Assembly, null, out var library)
                && NativeLibrary.TryGetExport(library, "lsl_streaminfo_from_xml", out _))
            {
                return new Liblsl(library);
            }
        }

        return null;
    }

    /// <summary>Reads a native description, and takes over freeing it.</summary>
    public StreamInfo TakeInfo(nint info)
    {
        var handle = new InfoHandle(this, info);
        var xml = GetXml(info);
        try
        {
            return StreamXml.Parse(MemoryMarshal.CreateReadOnlySpanFromNullTerminated(xml)) with { Native = handle };
        }
        finally
        {
            DestroyString(xml);
        }
    }

    public SafeHandle ToNative(StreamInfo stream)
    {
        fixed (byte* xml = (byte[])[.. StreamXml.Write(stream), 0])
        {
            return new InfoHandle(this, InfoFromXml(xml));
        }
    }

    /// <summary>Makes an inlet or outlet, which copies the description that it is given.</summary>
    public static nint CreateFrom(SafeHandle info, Func<nint, nint> create)
    {
        var created = info.IsInvalid ? 0 : create(info.DangerousGetHandle());
        GC.KeepAlive(info);
        return created != 0 ? created : throw new LslException("liblsl could not open the stream");
    }

    /// <summary>
    /// liblsl 1.12 ignores LSLAPICFG, and would multicast in spite of a file that forbids it. It does read lsl_api.cfg in the
    /// working folder, once, when it first needs a setting.
    /// </summary>
    public void Configure(LslConfig config)
    {
        lock (Configured)
        {
            if (LibraryVersion() < FirstToReadVariable && Configured.Add((nint)LibraryVersion))
            {
                var (working, temporary) = (Environment.CurrentDirectory, Directory.CreateTempSubdirectory("online-bci-"));
                File.WriteAllText(Path.Combine(temporary.FullName, "lsl_api.cfg"), config.Text);
                Environment.CurrentDirectory = temporary.FullName;
                ProtocolVersion();
                Environment.CurrentDirectory = working;
                temporary.Delete(recursive: true);
            }
        }
    }

    public static void Check(int error)
    {
        if (error != 0)
        {
            throw new LslException(error switch
            {
                -1 => "it did not answer in time; does a firewall let TCP and UDP through?",
                -2 => "the connection was closed",
                _ => $"liblsl reported error {error}",
            });
        }
    }

    private sealed class InfoHandle : SafeHandle
    {
        private readonly Liblsl _library;

        public InfoHandle(Liblsl library, nint info)
            : base(0, ownsHandle: true) => (_library, handle) = (library, info);

        public override bool IsInvalid => handle == 0;

        protected override bool ReleaseHandle()
        {
            _library.DestroyInfo(handle);
            return true;
        }
    }
}

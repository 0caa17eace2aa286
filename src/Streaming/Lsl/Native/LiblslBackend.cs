using System.Text;

namespace OnlineBci.Streaming.Lsl.Native;

/// <summary>LSL through the reference library.</summary>
internal sealed unsafe class LiblslBackend : ILslBackend
{
    // liblsl asks its known peers only half a second after it has multicast.
    private const double RoundSeconds = 0.9;

    private readonly Liblsl _library;
    private readonly string _sessionId;

    public LiblslBackend(Liblsl library, LslConfig config)
    {
        (_library, _sessionId) = (library, config.SessionId);
        library.Configure(config);
    }

    public string Name => $"liblsl {_library.LibraryVersion() / 100}.{_library.LibraryVersion() % 100}";

    public double Now => _library.LocalClock();

    public IReadOnlyList<StreamInfo> Resolve(StreamQuery query)
    {
        var found = stackalloc nint[LslLimits.ResolvedStreams];
        var streams = new List<StreamInfo>();
        fixed (byte* predicate = Encoding.UTF8.GetBytes(query.Predicate(_sessionId) + '\0'))
        {
            // Asking for as many streams as fit makes it listen for the whole round.
            var count = _library.ResolveByPredicate(found, LslLimits.ResolvedStreams, predicate, LslLimits.ResolvedStreams, RoundSeconds);
            for (var i = 0; i < count; i++)
            {
                try
                {
                    streams.Add(_library.TakeInfo(found[i]));
                }
                catch (LslException)
                {
                    // One faulty peer must not hide the rest.
                }
            }
        }

        return streams.FindAll(query.Matches);
    }

    public StreamInfo Describe(StreamInfo resolved)
    {
        using var inlet = new LiblslInlet(_library, resolved, subscribe: false);
        return inlet.Info;
    }

    public ILslInlet OpenInlet(StreamInfo resolved) => new LiblslInlet(_library, resolved, subscribe: true);

    public ILslOutlet CreateOutlet(StreamInfo info) => new LiblslOutlet(_library, info, _sessionId);
}

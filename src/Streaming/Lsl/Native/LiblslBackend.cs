using System.Text;

namespace OnlineBci.Streaming.Lsl.Native;

/// <summary>LSL through the reference library.</summary>
internal sealed unsafe class LiblslBackend(Liblsl library, LslConfig config) : ILslBackend
{
    // liblsl asks its known peers only half a second after it has multicast.
    private const double RoundSeconds = 0.9;

    public string Name => $"liblsl {library.LibraryVersion() / 100}.{library.LibraryVersion() % 100}";

    public double Now => library.LocalClock();

    public IReadOnlyList<StreamInfo> Resolve(StreamQuery query)
    {
        var found = stackalloc nint[LslLimits.ResolvedStreams];
        var streams = new List<StreamInfo>();
        fixed (byte* predicate = Encoding.UTF8.GetBytes(query.Predicate(config.SessionId) + '\0'))
        {
            // Asking for as many streams as fit makes it listen for the whole round.
            var count = library.ResolveByPredicate(found, LslLimits.ResolvedStreams, predicate, LslLimits.ResolvedStreams, RoundSeconds);
            for (var i = 0; i < count; i++)
            {
                try
                {
                    streams.Add(library.TakeInfo(found[i]));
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
        using var inlet = new LiblslInlet(library, resolved, subscribe: false);
        return inlet.Info;
    }

    public ILslInlet OpenInlet(StreamInfo resolved) => new LiblslInlet(library, resolved, subscribe: true);

    public ILslOutlet CreateOutlet(StreamInfo info) => new LiblslOutlet(library, info);
}

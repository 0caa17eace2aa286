using System.Net;
using OnlineBci.Daemon.Configuration;
using OnlineBci.Daemon.Hosting;
using OnlineBci.Decoding;
using OnlineBci.Streaming;
using OnlineBci.Streaming.Lsl;

namespace OnlineBci.Daemon.Outputs;

/// <summary>The Probabilities and Events streams.</summary>
internal sealed class LslOutput : IDecoderOutput, IDisposable
{
    private const string SourcePrefix = "online-bci-output:";

    private readonly ILslBackend _lsl;
    private readonly Func<double, double> _toLslTime;
    private readonly ILslOutlet _probabilities;
    private readonly ILslOutlet _events;

    public LslOutput(ILslBackend lsl, DaemonSettings settings, string role, Func<double, double> toLslTime)
    {
        (_lsl, _toLslTime) = (lsl, toLslTime);
        var classes = settings.Decoder.Classes;
        _probabilities = lsl.CreateOutlet(
            Describe("Probabilities", "Probabilities", classes.Count, settings.Decoder.DecisionsPerSecond, SampleFormat.Float32)
                .WithChannels(classes.Select(name => new ChannelInfo(name, "Probability", "normalized"))));
        _events = lsl.CreateOutlet(Describe("Events", "Markers", 1, 0, SampleFormat.String));

        // The source id is the same after a restart, so that consumers reconnect by themselves.
        StreamInfo Describe(string name, string type, int channels, double rateHz, SampleFormat format) =>
            new(
                $"{settings.Prefix}.{name}",
                type,
                channels,
                rateHz,
                format,
                $"{SourcePrefix}{role}:{Dns.GetHostName()}:{settings.Prefix}.{name}");
    }

    /// <summary>Whether a stream is the output of this or another decoder, which must never be taken for cues.</summary>
    public static bool IsDecoderOutput(StreamInfo stream) => stream.SourceId.StartsWith(SourcePrefix, StringComparison.Ordinal);

    public void Publish(Decision decision) => _probabilities.Push(new Chunk([_toLslTime(decision.Time)], decision.Probabilities));

    public void Publish(DecoderEvent happened) => _events.Push(new Chunk([_lsl.Now], new[] { Json.Line(happened) }));

    public void Dispose()
    {
        _probabilities.Dispose();
        _events.Dispose();
    }
}

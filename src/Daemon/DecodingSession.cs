using OnlineBci.Daemon.Api;
using OnlineBci.Daemon.Configuration;
using OnlineBci.Daemon.Outputs;
using OnlineBci.Decoding;
using OnlineBci.Learner;
using OnlineBci.Streaming;
using OnlineBci.Streaming.Lsl;
using Serilog;

namespace OnlineBci.Daemon;

/// <summary>An engine wired to its outputs, for one run of the program.</summary>
internal sealed class DecodingSession : IDisposable
{
    private readonly RunTally _tally = new();
    private readonly PredictionsFile? _predictions;
    private readonly LslOutput _lsl;
    private readonly DecodingEngine _engine;
    private readonly ApiServer? _api;

    /// <param name="toLslTime">For a source whose times are not on the LSL clock.</param>
    /// <param name="role">Part of the source ids, so that a controller which recovers the daemon never takes a demo for it.</param>
    public DecodingSession(
        DaemonSettings settings,
        ILslBackend lsl,
        Pace pace,
        ILogger log,
        string? predictionsPath = null,
        Func<double, double>? toLslTime = null,
        IDecoderOutput? observer = null,
        string role = "decoder")
    {
        // Before any EEG is asked for, so that none queues up behind it.
        TorchRuntime.Start();
        _predictions = predictionsPath is null ? null : new PredictionsFile(predictionsPath, settings.Decoder.Classes, pace, log);
        _lsl = new LslOutput(lsl, settings, role, toLslTime ?? (time => time));
        IDecoderOutput?[] outputs = [_lsl, _predictions, _tally, new EventLog(log, settings.Decoder.Classes), observer];
        Output = new Broadcast([.. outputs.OfType<IDecoderOutput>()]);
        _engine = new DecodingEngine(settings.Decoder, pace, Output);
        _api = Serve(settings, log);
        log.Debug("Publishing {Prefix}.Probabilities and {Prefix}.Events through {Backend}", settings.Prefix, settings.Prefix, lsl.Name);
    }

    public IDecoderOutput Output { get; }

    public RunSummary Decode(IEnumerable<SourceItem> source)
    {
        foreach (var item in source)
        {
            _engine.Process(item);
        }

        _engine.Complete();
        _predictions?.Complete();
        return _tally.Summarise(_engine.Counters);
    }

    public void Dispose()
    {
        _api?.Dispose();
        _engine.Dispose();
        _predictions?.Dispose();
        _lsl.Dispose();
    }

    private ApiServer? Serve(DaemonSettings settings, ILogger log)
    {
        try
        {
            var api = settings.Http == DaemonSettings.HttpOff ? null : new ApiServer(_engine, settings.Http ?? 0, settings.State);
            log.Debug("The HTTP API is at {Address}", api?.Address.ToString() ?? "no address");
            return api;
        }
        catch (InputException error) when (settings is { Http: null, State: null })
        {
            // Nobody asked for it, so it must not stand in the way of decoding.
            log.Warning("'online-bci people' will not reach this daemon. {Reason}", error.Message);
            return null;
        }
    }

    private sealed class Broadcast(IDecoderOutput[] outputs) : IDecoderOutput
    {
        public void Publish(Decision decision)
        {
            foreach (var output in outputs)
            {
                output.Publish(decision);
            }
        }

        public void Publish(DecoderEvent happened) => Array.ForEach(outputs, output => output.Publish(happened));
    }
}

using OnlineBci.Streaming;
using OnlineBci.Streaming.Cues;
using OnlineBci.Streaming.Signal;
using OnlineBci.Streaming.Signal.Quality;

namespace OnlineBci.Decoding;

/// <summary>Hears from an <see cref="Intake"/>, in the order of the samples.</summary>
internal interface IIntakeListener
{
    /// <summary>The first signal has fixed the channels, whose labels these are.</summary>
    void OnStart(IReadOnlyList<string> channels);

    void OnSample(SignalHistory history);

    void OnTrial(Trial trial);

    /// <summary>A <c>person:</c> marker has come due. An empty name hands the question back to shift detection.</summary>
    void OnPerson(string name);

    void OnEvent(DecoderEvent happened);
}

/// <summary>Turns what a source delivers into conditioned samples, trials and names.</summary>
/// <param name="keepsFaultyTrials">For scoring: leaving out what is hard would flatter the figures.</param>
internal sealed class Intake(
    DecoderSettings settings, Framing framing, IIntakeListener listener, bool keepsFaultyTrials = false) : ISampleSink
{
    // How late a cue may come.
    private const int HistorySeconds = 60;
    private const int MaxWaitingMarkers = 1024;
    private const int MaxUnknownShown = 20;
    private const double FirstFaultUpdateSeconds = 0.25;
    private const double LatestFaultUpdateSeconds = 10;

    private readonly CueVocabulary _vocabulary = new(settings.Classes);
    private readonly Queue<Marker> _beforeSignal = new();
    private readonly Queue<Marker> _names = new();
    private readonly HashSet<string> _unknownShown = [];
    private SignalSettings _signal = settings.Signal;
    private Conditioner? _conditioner;
    private SignalHistory? _history;
    private TrialCutter? _cutter;
    private RestGaps? _restGaps;
    private SignalFault? _reportedFault;
    private double _reportedTime;
    private double _faultUpdateSeconds;

    public long UnknownMarkers { get; private set; }

    public long DiscardedCues { get; private set; }

    public long UnusableSamples { get; private set; }

    /// <summary>False while the signal is one that the model cannot take.</summary>
    public bool IsDecoding => _conditioner is not null;

    public void Process(SourceItem item)
    {
        switch (item)
        {
            case SignalInfo signal:
                Connect(signal);
                break;
            case SampleBlock block:
                Condition(block);
                break;
            case Marker marker when _cutter is null:
                _beforeSignal.EnqueueWithin(MaxWaitingMarkers, marker);
                break;
            case Marker marker:
                Interpret(marker);
                Deliver();
                break;
        }
    }

    void ISampleSink.Add(double time, ReadOnlySpan<double> sample, bool followsBreak)
    {
        _history!.Add(time, sample, followsBreak);
        if (_reportedFault is not null && _history.Good >= framing.Window)
        {
            _reportedFault = null;
            listener.OnEvent(new QualityEvent(time, null, [], "the signal is good again"));
        }

        Deliver();
        listener.OnSample(_history);
    }

    void ISampleSink.Distrust(SignalFault fault)
    {
        _history!.Distrust(fault);
        var time = _history.Count > 0 ? _history.NewestTime : 0;

        // An artefact wanders over the channels many times a second, so its news comes ever more rarely.
        if (_reportedFault is null || (!ReferenceEquals(fault, _reportedFault) && Math.Abs(time - _reportedTime) > _faultUpdateSeconds))
        {
            _faultUpdateSeconds = _reportedFault is null
                ? FirstFaultUpdateSeconds
                : Math.Min(2 * _faultUpdateSeconds, LatestFaultUpdateSeconds);
            (_reportedFault, _reportedTime) = (fault, time);
            listener.OnEvent(new QualityEvent(
                time,
                fault.Kind,
                [.. fault.Channels.Select(channel => _signal.Channels[channel])],
                $"the EEG has {fault.Describe(_signal.Channels)}"));
        }
    }

    private void Connect(SignalInfo signal)
    {
        try
        {
            _conditioner = new Conditioner(signal, _signal);
        }
        catch (InputException error) when (_history is not null)
        {
            // Ending here would throw away all that was learned, for a stream that may be put right in a minute.
            _conditioner = null;
            Warn($"This signal is not decoded. {error.Message}");
            return;
        }

        var chosen = _conditioner.Channels;
        string[] labels = [.. chosen.Select(channel => channel.Label)];
        listener.OnEvent(new SignalEvent(
            signal.Name,
            signal.RateHz,
            labels,
            [.. signal.Channels.Except(chosen).Select(channel => channel.Label)],
            chosen.Any(channel => channel.MicrovoltsPerUnit is null)));
        if (_history is null)
        {
            // Later signals must offer the same electrodes, in whatever order and spelling.
            _signal = _signal with { Channels = labels };
            _history = new SignalHistory(chosen.Count, framing.TrialEnd + HistorySeconds * framing.Second);
            _cutter = new TrialCutter(_history, framing.TrialStart, framing.TrialEnd, _signal.RateHz);
            _restGaps = _vocabulary.RestClass is { } rest
                ? new RestGaps(_history, rest, framing.RestAfter, framing.TrialStart, framing.Window, _signal.RateHz)
                : null;
            listener.OnStart(_signal.Channels);
            while (_beforeSignal.TryDequeue(out var marker))
            {
                Interpret(marker);
            }
        }
    }

    private void Condition(SampleBlock block)
    {
        if (_conditioner is not { } conditioner)
        {
            return;
        }

        var before = conditioner.UnusableSamples;
        conditioner.Process(block, this);
        UnusableSamples += conditioner.UnusableSamples - before;
    }

    private void Interpret(Marker marker)
    {
        if (CueVocabulary.PersonIn(marker.Text) is { } name)
        {
            if (name.Length <= Limits.NameLength)
            {
                _names.EnqueueWithin(MaxWaitingMarkers, marker with { Text = name });
            }
            else
            {
                Warn($"A person: marker was ignored, because its name is longer than {Limits.NameLength} characters.");
            }
        }
        else if (double.IsFinite(marker.Time) && _vocabulary.ClassOf(marker.Text) is { } cued)
        {
            _cutter!.Add(new Cue(marker.Time, cued));
        }
        else if (CueVocabulary.RejectsTrial(marker.Text))
        {
            _cutter!.Reject(marker.Time);
        }
        else
        {
            UnknownMarkers++;
            if (CueVocabulary.GdfCode(marker.Text) is not null)
            {
                _restGaps?.Exclude(marker.Time);
            }

            var shown = marker.Text.Length > Limits.NameLength ? marker.Text[..Limits.NameLength] : marker.Text;
            if (_unknownShown.Count < MaxUnknownShown && _unknownShown.Add(shown))
            {
                listener.OnEvent(new UnknownMarkerEvent(shown));
            }
        }
    }

    private void Deliver()
    {
        while (_cutter!.Next() is { } outcome)
        {
            if (_restGaps?.Before(outcome) is { } rest)
            {
                Deliver(rest);
            }

            Deliver(outcome);
        }

        // A name stamped far in the future is on another clock, and is meant for now.
        while (_history!.Count > 0 && _names.TryPeek(out var name) && name.Time - _history.NewestTime is not (> 0 and < HistorySeconds))
        {
            listener.OnPerson(_names.Dequeue().Text);
        }
    }

    private void Deliver(CueOutcome outcome)
    {
        if (!keepsFaultyTrials && outcome is Trial spoiled && _history!.FaultIn(spoiled.Start, spoiled.Signal.Length) is { } fault)
        {
            outcome = new DiscardedCue(outcome.Cue, $"its EEG has {fault.Describe(_signal.Channels)}");
        }

        if (outcome is Trial trial)
        {
            listener.OnTrial(trial);
        }
        else if (outcome is DiscardedCue(var cue, var reason))
        {
            DiscardedCues++;
            Warn($"Nothing is learned from the cue {settings.Classes[cue.Class]} at {cue.Time:F2} s: {reason}.");
        }
    }

    private void Warn(string message) => listener.OnEvent(new WarningEvent(message));
}

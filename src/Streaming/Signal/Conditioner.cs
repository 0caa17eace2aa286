using OnlineBci.Streaming.Signal.Quality;

namespace OnlineBci.Streaming.Signal;

/// <summary>Receives conditioned samples.</summary>
public interface ISampleSink
{
    /// <param name="time">The time of the newest raw sample that went into this one.</param>
    void Add(double time, ReadOnlySpan<double> sample, bool followsBreak);

    /// <summary>
    /// The next sample to be added is not to be trusted. That may be long in coming, if the raw ones are of no use at all.
    /// </summary>
    void Distrust(SignalFault fault)
    {
    }
}

/// <summary>
/// Turns one source's raw samples into the model's: chosen channels in microvolts, band-passed, notched and resampled.
/// It works a sample at a time, so the result cannot depend on how the samples were chunked.
/// </summary>
public sealed class Conditioner
{
    private const int BandPassOrder = 4;
    private const double NotchQuality = 30;
    private const double GapSeconds = 0.75;
    private const double MaxMicrovolts = 1e12;

    private static readonly SignalFault UnusableTime = new(FaultKind.NotANumber, []);

    private readonly int[] _indices;
    private readonly double[] _microvoltsPerUnit;
    private readonly double[] _sample;
    private readonly CausalFilter _filter;
    private readonly Resampler _resampler;
    private readonly RawWatch _rawWatch;
    private readonly LevelWatch _levelWatch;
    private readonly bool[] _isUnusable;
    private SignalFault? _unusable;
    private double _lastTime;
    private bool _broken = true;

    public Conditioner(SignalInfo signal, SignalSettings settings)
    {
        if (!(signal.RateHz > 2 * settings.HighHz && signal.RateHz <= Limits.RateHz))
        {
            throw new InputException($"'{signal.Name}' is sampled at {signal.RateHz} Hz. The rate must be more than twice " +
                $"the setting signal.high_hz ({settings.HighHz} Hz) and at most {Limits.RateHz} Hz.");
        }

        _indices = ChannelChoice.Find(signal, settings.Channels);
        Channels = [.. _indices.Select(i => signal.Channels[i])];
        _microvoltsPerUnit = [.. Channels.Select(channel => channel.MicrovoltsPerUnit ?? 1)];
        _sample = new double[_indices.Length];
        _isUnusable = new bool[_indices.Length];
        _rawWatch = new RawWatch(_indices.Length, signal.RateHz);
        _levelWatch = new LevelWatch(settings.Quality, Channels, settings.RateHz);
        _resampler = new Resampler(signal.RateHz, settings.RateHz, _indices.Length);
        _filter = new CausalFilter(
            [
                .. FilterDesign.BandPass(BandPassOrder, settings.LowHz, settings.HighHz, signal.RateHz),
                .. settings.NotchHz.Where(hz => hz < signal.RateHz / 2).Select(hz => FilterDesign.Notch(hz, NotchQuality, signal.RateHz)),
            ],
            _indices.Length);
    }

    /// <summary>The chosen channels, as the source describes them.</summary>
    public IReadOnlyList<ChannelInfo> Channels { get; }

    /// <summary>Samples left out because a value or the time was not a usable number.</summary>
    public long UnusableSamples { get; private set; }

    public void Process(SampleBlock block, ISampleSink sink)
    {
        _broken |= block.FollowsBreak;
        var times = block.Times.Span;
        for (var i = 0; i < times.Length; i++)
        {
            if (!TryPick(block[i]) || !double.IsFinite(times[i]))
            {
                UnusableSamples++;
                _broken = true;
                sink.Distrust(_unusable = SignalFault.Of(FaultKind.NotANumber, _isUnusable, _unusable) ?? UnusableTime);
                continue;
            }

            _broken |= Math.Abs(times[i] - _lastTime) > GapSeconds;
            _lastTime = times[i];
            Condition(times[i], sink);
        }
    }

    private bool TryPick(ReadOnlySpan<float> raw)
    {
        for (var c = 0; c < _indices.Length; c++)
        {
            _sample[c] = raw[_indices[c]] * _microvoltsPerUnit[c];
            _isUnusable[c] = !(Math.Abs(_sample[c]) < MaxMicrovolts);
        }

        return !_isUnusable.AsSpan().Contains(true);
    }

    private void Condition(double time, ISampleSink sink)
    {
        if (_broken)
        {
            _filter.Restart();
            _resampler.Restart();
        }

        var rawFault = _rawWatch.Observe(_sample, _broken);
        _filter.Apply(_sample);
        _resampler.Push(_sample);
        while (_resampler.TryTake(_sample))
        {
            var levelFault = _levelWatch.Observe(_sample, isKnownBad: rawFault is not null);
            if ((rawFault ?? levelFault) is { } fault)
            {
                sink.Distrust(fault);
            }

            sink.Add(time, _sample, _broken);
            _broken = false;
        }
    }
}

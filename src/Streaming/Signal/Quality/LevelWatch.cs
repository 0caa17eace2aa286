namespace OnlineBci.Streaming.Signal.Quality;

/// <summary>
/// Judges conditioned samples by each channel's own usual size and by the other channels', so that it needs no unit. What is usual is
/// learned from good signal only. A fault that lasts is taken for the new normal, such as another gain or another head, but only in a
/// channel that is in line with the rest: an electrode that is off stays a fault.
/// </summary>
internal sealed class LevelWatch
{
    private const double TickSeconds = 0.04;
    private const int TicksPerLevel = 6;
    private const int TicksToSettle = 12;
    private const int TicksRemembered = 500;
    private const int TicksToAccept = 200;

    // All of powers.
    private const double WeakRatio = 1.0 / 200;
    private const double MostAboveOthers = 900;
    private const double MostBelowOthers = 1.0 / 2500;
    private const double InLine = 16;

    private readonly QualitySettings _settings;
    private readonly int _samplesPerTick;
    private readonly Levels _power;
    private readonly Levels _slope;
    private readonly double[] _previous;
    private readonly double[] _scratch;
    private readonly bool[] _isFaulty;
    private readonly bool[] _hasUnit;
    private long _samples;
    private int _goodTicks;
    private int _faultyTicks;
    private SignalFault? _fault;

    public LevelWatch(QualitySettings settings, IReadOnlyList<ChannelInfo> channels, double rateHz)
    {
        (_settings, _samplesPerTick) = (settings, (int)Math.Round(TickSeconds * rateHz));
        (_power, _slope) = (new(channels.Count, TicksPerLevel, _samplesPerTick), new(channels.Count, TicksPerLevel, _samplesPerTick));
        (_previous, _scratch, _isFaulty) = (new double[channels.Count], new double[channels.Count], new bool[channels.Count]);
        _hasUnit = [.. channels.Select(channel => channel.MicrovoltsPerUnit is not null)];
    }

    /// <param name="isKnownBad">Another check has failed it, so it is never taken for usual.</param>
    public SignalFault? Observe(ReadOnlySpan<double> sample, bool isKnownBad)
    {
        var power = _power.Sums;
        var slope = _slope.Sums;
        for (var c = 0; c < sample.Length; c++)
        {
            var step = sample[c] - _previous[c];
            power[c] += sample[c] * sample[c];
            slope[c] += step * step;
        }

        sample.CopyTo(_previous);
        if (++_samples % _samplesPerTick == 0)
        {
            _power.EndTick();
            _slope.EndTick();

            // The first levels are of filters that are still starting.
            if (_samples > 2 * TicksPerLevel * _samplesPerTick)
            {
                Judge(isKnownBad);
            }
        }

        return _fault;
    }

    private void Judge(bool isKnownBad)
    {
        var others = Levels.Median(_power.Present, _scratch);
        _fault = Find(FaultKind.Artefact, others) ?? Find(FaultKind.Muscle, others) ?? Find(FaultKind.Flat, others);
        _faultyTicks = _fault is null || isKnownBad ? 0 : _faultyTicks + 1;
        if (_fault is null && !isKnownBad)
        {
            _goodTicks = Math.Min(_goodTicks + 1, TicksRemembered);
            for (var c = 0; c < _isFaulty.Length; c++)
            {
                Accustom(c, 1.0 / _goodTicks);
            }
        }
        else if (_faultyTicks == TicksToAccept)
        {
            AcceptWhatIsInLine(others);
            _faultyTicks = 0;
        }
    }

    private SignalFault? Find(FaultKind kind, double others)
    {
        var knowsUsual = _goodTicks >= TicksToSettle;
        for (var c = 0; c < _isFaulty.Length; c++)
        {
            var power = _power.Present[c];
            _isFaulty[c] = kind switch
            {
                FaultKind.Artefact => (_hasUnit[c] && power > Square(_settings.MaxMicrovolts)) || power > MostAboveOthers * others
                    || (knowsUsual && _power.Ratio(c) > Square(_settings.ArtefactRatio)),
                FaultKind.Muscle => knowsUsual && _slope.Ratio(c) > Square(_settings.MuscleRatio),
                _ => power < MostBelowOthers * others || (knowsUsual && _power.Ratio(c) < WeakRatio),
            };
        }

        return SignalFault.Of(kind, _isFaulty, _fault);
    }

    private void AcceptWhatIsInLine(double others)
    {
        var change = others / Levels.Median(_power.Usual, _scratch);
        for (var c = 0; c < _isFaulty.Length; c++)
        {
            if (IsNear(_power.Present[c], others) || IsNear(_power.Ratio(c), change))
            {
                Accustom(c, 1);
            }
        }

        _goodTicks = Math.Min(_goodTicks, TicksToSettle);

        static bool IsNear(double a, double b) => a < InLine * b && b < InLine * a;
    }

    private void Accustom(int channel, double weight)
    {
        _power.Accustom(channel, weight);
        _slope.Accustom(channel, weight);
    }

    private static double Square(double value) => value * value;
}

using System.Numerics.Tensors;

namespace OnlineBci.Decoding.Control;

/// <summary>
/// Turns probabilities into a command. The evidence is their moving average, e ← e + (1 − exp(−Δt/τ)) (p − e). Dwell and refractory time
/// delay only the start of a command, never its end.
/// </summary>
/// <param name="stepSeconds">Δt. Time is counted in decisions, so a replay gives the same commands at any speed.</param>
internal sealed class Accumulator(ControlSettings settings, int classes, int? restClass, double stepSeconds)
{
    private readonly float _share = (float)(1 - Math.Exp(-stepSeconds / settings.TimeConstantSeconds));
    private readonly int _dwellSteps = (int)Math.Ceiling(settings.DwellSeconds / stepSeconds - 1e-9);
    private readonly int _refractorySteps = (int)Math.Ceiling(settings.RefractorySeconds / stepSeconds - 1e-9);
    private readonly float[] _evidence = [.. Enumerable.Repeat(1f / classes, classes)];
    private int _leader;
    private int _stepsAbove;
    private int _stepsToWait;

    public ReadOnlySpan<float> Evidence => _evidence;

    /// <summary>A class, or null for stop.</summary>
    public int? Command { get; private set; }

    /// <summary>Why there is no command, if there is none.</summary>
    public StopReason Hesitation =>
        _stepsToWait > 0 ? StopReason.Refractory : _stepsAbove > 0 && _leader == restClass ? StopReason.Resting : StopReason.Undecided;

    public void Add(ReadOnlySpan<float> probabilities)
    {
        _stepsToWait = Math.Max(0, _stepsToWait - 1);
        if (!TensorPrimitives.IsFiniteAll(probabilities))
        {
            Reset();
            return;
        }

        TensorPrimitives.Lerp(_evidence, probabilities, _share, _evidence);
        var leader = TensorPrimitives.IndexOfMax<float>(_evidence);
        _stepsAbove = _evidence[leader] < settings.Threshold ? 0 : leader == _leader ? Math.Min(_stepsAbove, _dwellSteps) + 1 : 1;
        _leader = leader;

        if (Command is { } running && (running != leader || _evidence[running] < settings.Threshold - settings.Hysteresis))
        {
            End();
        }
        else if (Command is null && _stepsAbove > _dwellSteps && _stepsToWait == 0 && leader != restClass)
        {
            Command = leader;
        }
    }

    /// <summary>Forgets the evidence, so that a command never rests on signal from while the gate was shut.</summary>
    public void Reset()
    {
        Array.Fill(_evidence, 1f / classes);
        _stepsAbove = 0;
        End();
    }

    private void End() => (Command, _stepsToWait) = (null, Command is null ? _stepsToWait : _refractorySteps);
}

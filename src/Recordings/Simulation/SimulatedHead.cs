using System.Numerics;
using MathNet.Numerics.Distributions;

namespace OnlineBci.Recordings.Simulation;

/// <summary>
/// One simulated person's geometry: how strongly each electrode sees a patch of cortex. Places are on the flattened scalp,
/// x to the right and y to the nose, with C4 at (1, 0).
/// </summary>
internal sealed class SimulatedHead
{
    public static readonly (string Label, Vector2 Place)[] Electrodes =
    [
        ("Fz", new(0, 1)), ("FC3", new(-0.95f, 0.5f)), ("FC4", new(0.95f, 0.5f)),
        ("C3", new(-1, 0)), ("Cz", new(0, 0)), ("C4", new(1, 0)),
        ("CP3", new(-0.95f, -0.5f)), ("CP4", new(0.95f, -0.5f)), ("Pz", new(0, -1)),
    ];

    /// <summary>A hand is controlled from the opposite hemisphere.</summary>
    public static readonly IReadOnlyDictionary<string, Vector2> MotorPatches = new Dictionary<string, Vector2>
    {
        ["left_hand"] = new(1, 0),
        ["right_hand"] = new(-1, 0),
        ["feet"] = new(0, 0),
        ["tongue"] = new(-1.5f, 0.4f),
    };

    private readonly Random _random;
    private readonly Vector2[] _places;
    private readonly double[] _contact;
    private readonly double _spread;

    public SimulatedHead(Random random)
    {
        _random = random;
        var cap = Matrix3x2.CreateRotation(Jitter(0.15)) * Matrix3x2.CreateTranslation(Jitter(0.12), Jitter(0.12));
        _places = [.. Electrodes.Select(electrode => Vector2.Transform(electrode.Place, cap))];
        _contact = [.. Electrodes.Select(_ => Math.Exp(Jitter(0.3)))];
        _spread = 0.7 * Math.Exp(Jitter(0.25));
    }

    /// <summary>The gain at each electrode of a source near a place. No two cortices are folded alike, so it is displaced.</summary>
    public double[] Project(Vector2 place)
    {
        var source = place + new Vector2(Jitter(0.15), Jitter(0.15));
        return [.. _places.Select(
            (electrode, i) => _contact[i] / Math.Pow(1 + Vector2.DistanceSquared(electrode, source) / (_spread * _spread), 1.5))];
    }

    public Vector2 AnyPlace() => new(Jitter(1), Jitter(1));

    private float Jitter(double deviation) => (float)Normal.Sample(_random, 0, deviation);
}

using OnlineBci.Learner.Storage;
using OnlineBci.Learner.Training;
using static TorchSharp.torch;

namespace OnlineBci.Learner.Ambm;

/// <summary>
/// λ: a learning rate for each weight, which rises where the current data agrees with the memory and falls where it interferes.
/// </summary>
internal sealed class LearnedRates(AmbmSettings settings, Device device) : IDisposable
{
    // The paper bounds neither side. A negative rate would unlearn, and over months an unbounded one would diverge.
    private const double MaxGrowth = 10;

    private readonly Adam _adam = new(device);
    private Tensor _values = zeros(0, device: device).DetachFromDisposeScope();
    private long[] _layerSizes = [];

    public Tensor Values => _values;

    public double Drift
    {
        get
        {
            using var scope = NewDisposeScope();
            return _values.numel() == 0 ? 0 : (_values / settings.InitialRate - 1).abs().mean().item<float>();
        }
    }

    /// <summary>Gives the initial rate to weights that have none yet.</summary>
    public void Cover(long[] layerSizes)
    {
        _layerSizes = layerSizes;
        Tensors.Keep(ref _values, _values.Extended(layerSizes.Sum(), settings.InitialRate));
    }

    /// <summary>Returns a stretch of weights to how they were before anything was learned about them.</summary>
    public void Reset((long Start, long Length) weights)
    {
        if (weights.Length > 0)
        {
            _values.narrow(0, weights.Start, weights.Length).fill_(settings.InitialRate);
            _adam.Reset(weights.Start, weights.Length);
        }
    }

    /// <summary>Equation 6: λ ← λ − η · clip(∂L_M/∂λ).</summary>
    public void Update(Tensor gradient)
    {
        var grouped = settings.RateGrouping == RateGrouping.Layer
            ? cat([.. gradient.split(_layerSizes).Select(layer => layer.sum().expand_as(layer))])
            : gradient;
        var stepped = _values - settings.RateStep * grouped.clamp(-settings.RateClip, settings.RateClip);
        Tensors.Keep(ref _values, stepped.clamp(0, MaxGrowth * settings.InitialRate));
    }

    /// <summary>What to subtract from θ*.</summary>
    public Tensor OuterStep(Tensor gradient) =>
        _values * (settings.AdamRate > 0 ? settings.AdamRate / settings.InitialRate * _adam.Direction(gradient) : gradient);

    public void Save(Archive archive)
    {
        archive.Put("values", _values.ToFloats());
        _adam.Save(archive["adam"]);
    }

    public void Restore(Archive archive, long mostWeights)
    {
        var values = archive.Vector<float>("values");
        Tensors.Keep(ref _values, values.Length <= mostWeights ? values.ToTensor(device) : throw archive.Misfit("values"));
        _adam.Restore(archive["adam"], values.Length);
    }

    public void Dispose()
    {
        _values.Dispose();
        _adam.Dispose();
    }
}

using OnlineBci.Learner.Backbones;
using OnlineBci.Streaming.Signal;
using static TorchSharp.torch;

namespace OnlineBci.Learner.Inference;

/// <summary>
/// One thread's own copy of the backbone, loaded from whichever snapshot it is asked to run. Snapshots are plain arrays,
/// so no tensor and no lock is ever shared with training.
/// </summary>
public sealed class Workspace : IDisposable
{
    private Architecture? _architecture;
    private Backbone? _backbone;
    private float[]? _loaded;

    public void Dispose() => _backbone?.Dispose();

    internal float[][] Run(Architecture architecture, float[] state, IReadOnlyList<Segment> windows)
    {
        if (_backbone is null || architecture != _architecture)
        {
            _backbone?.Dispose();
            (_architecture, _backbone, _loaded) = (architecture, architecture.Build(), null);
            _backbone.eval();
        }

        using var scope = NewDisposeScope();
        using var noGradient = no_grad();
        if (state != _loaded)
        {
            Tensors.Unflatten(tensor(_loaded = state), _backbone.State);
        }

        return _backbone.call(Tensors.Stack(windows, CPU)).ToRows();
    }
}

using OnlineBci.Streaming;
using OnlineBci.Streaming.Signal;
using static TorchSharp.torch;

namespace OnlineBci.Learner.Backbones;

/// <summary>The part of a network that everyone shares: [windows, channels, samples] to [windows, features].</summary>
internal abstract class Backbone(string name) : nn.Module<Tensor, Tensor>(name)
{
    public abstract int Features { get; }

    /// <summary>Everything that decides its output: the weights, then the normalisation statistics.</summary>
    public IEnumerable<Tensor> State =>
        parameters().Concat(
            modules().OfType<TorchSharp.Modules.BatchNorm>().SelectMany(layer => new[] { layer.running_mean!, layer.running_var! }));

    /// <summary>The same as calling it on the stacked windows, for when no gradient of the windows is wanted.</summary>
    public virtual Tensor FeaturesOf(IReadOnlyList<Segment> windows, Device device) => call(Tensors.Stack(windows, device));

    /// <summary>Draws the starting weights from the given generator; libtorch's own is shared by all threads.</summary>
    public virtual void Initialise(Random random)
    {
        foreach (var layer in modules().OfType<TorchSharp.Modules.Convolution>())
        {
            var bound = 1 / Math.Sqrt(layer.weight.numel() / layer.weight.shape[0]);
            foreach (var parameter in layer.parameters())
            {
                Fill(parameter, _ => bound * (2 * random.NextDouble() - 1));
            }
        }
    }

    protected static void Fill(Tensor parameter, Func<int, double> valueAt) =>
        Tensors.Unflatten(
            tensor([.. Enumerable.Range(0, (int)parameter.numel()).Select(i => (float)valueAt(i))], ScalarType.Float32), [parameter]);
}

/// <summary>Enough to build a backbone again, without its weights.</summary>
public sealed record Architecture(string Name, ModelShape Shape)
{
    public const string LogPower = "log-power";
    public const string PaperCnn = "paper-cnn";

    public static IReadOnlyList<string> Names { get; } = [LogPower, PaperCnn];

    internal Backbone Build()
    {
        TorchRuntime.Start();
        return Name switch
        {
            LogPower => new LogPowerTrunk(Shape),
            PaperCnn => new PaperCnn(Shape),
            _ => throw new InputException($"There is no backbone '{Name}'. Use {string.Join(" or ", Names)}."),
        };
    }
}

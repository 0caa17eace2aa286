using OnlineBci.Streaming;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace OnlineBci.Learner.Backbones;

/// <summary>
/// The AMBM paper's three-layer CNN. The paper gives only the kernels (1, channels) and (2, 32); the rest is as in its first
/// author's other EEG networks. 400 samples give 200 features.
/// </summary>
internal sealed class PaperCnn : Backbone
{
    private const int LeastSamples = 16;

    private readonly Sequential _spatial;
    private readonly Sequential _temporal;

    public PaperCnn(ModelShape shape)
        : base(nameof(PaperCnn))
    {
        if (shape.Samples < LeastSamples)
        {
            throw new InputException($"The paper's CNN needs a window of {LeastSamples} samples or more. Raise timing.window_seconds.");
        }

        _spatial = Block(nn.Conv2d(1, 16, (1, shape.Channels)), 16);
        _temporal = nn.Sequential(
            nn.ZeroPad2d((16, 17, 0, 1)),
            Block(nn.Conv2d(1, 4, (2, 32)), 4),
            nn.MaxPool2d(2, 4),
            nn.ZeroPad2d((2, 1, 4, 3)),
            Block(nn.Conv2d(4, 4, (8, 4)), 4),
            nn.MaxPool2d((2, 4)),
            nn.Flatten());
        Features = 4 * 2 * ((shape.Samples / 4 + 1) / 4);
        RegisterComponents();
    }

    public override int Features { get; }

    // The 16 spatial filters become the height of a one-channel image, and time its width.
    public override Tensor forward(Tensor input) => _temporal.call(_spatial.call(input.transpose(1, 2).unsqueeze(1)).permute(0, 3, 1, 2));

    private static Sequential Block(Conv2d convolution, int filters) => nn.Sequential(convolution, nn.ELU(), nn.BatchNorm2d(filters));
}

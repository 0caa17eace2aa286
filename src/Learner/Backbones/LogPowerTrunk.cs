using OnlineBci.Streaming;
using OnlineBci.Streaming.Numerics;
using OnlineBci.Streaming.Signal;
using TorchSharp.Modules;
using static TorchSharp.torch;
using Normal = MathNet.Numerics.Distributions.Normal;

namespace OnlineBci.Learner.Backbones;

/// <summary>
/// Band power with everything learned: feature f is the logarithm of the power of h_f ∗ w_fᵀX, batch-normalised, for a spatial
/// mix w_f and a short FIR h_f. Motor imagery changes just this quantity. By Parseval's theorem the power is
/// Σ_k |H_f(k)|² |w_fᵀX(k)|² over the bins of the pass band, and in that form it trains several times faster than as a convolution.
/// </summary>
internal sealed class LogPowerTrunk : Backbone
{
    public const int Mixes = 32;
    public const double PowerFloor = 1e-6;
    public const double VarianceFloor = 1e-5;

    private const double FilterSeconds = 0.25;
    private static readonly (double Low, double High)[] StartingBands = [(8, 13), (13, 20), (20, 30), (8, 13)];

    private readonly ModelShape _shape;
    private readonly int _taps;
    private readonly Parameter _mixes;
    private readonly Parameter _filters;
    private readonly BatchNorm1d _normalise;
    private readonly Grid _waves;
    private readonly Grid _window;
    private readonly Grid _spectrum;

    public LogPowerTrunk(ModelShape shape)
        : base(nameof(LogPowerTrunk))
    {
        _shape = shape;
        _taps = TapsOf(shape);
        if (shape.Samples <= _taps)
        {
            throw new InputException($"The log-power backbone needs a window longer than {FilterSeconds} s. Raise timing.window_seconds.");
        }

        _mixes = nn.Parameter(zeros(Features, shape.Channels));
        _filters = nn.Parameter(zeros(Features, _taps));
        _normalise = nn.BatchNorm1d(Features, VarianceFloor, affine: false);
        _waves = FourierBasis(shape);
        (_window, _spectrum) = (new Grid(shape.Channels, shape.Samples), new Grid(shape.Channels, _waves.Columns));
        float[] waves = [.. Enumerable.Range(0, shape.Samples).SelectMany(t => _waves[t].ToArray())];
        register_buffer("fourier", tensor(waves, [shape.Samples, _waves.Columns]), persistent: false);
        RegisterComponents();
    }

    public override int Features => Mixes;

    public static int TapsOf(ModelShape shape) => (int)(FilterSeconds * shape.RateHz) | 1;

    /// <summary>The Fourier bins of the pass band.</summary>
    public static (int First, int Count) BinsOf(ModelShape shape)
    {
        var binHz = shape.RateHz / shape.Samples;
        var first = Math.Max(1, (int)(shape.LowHz / binHz));
        return (first, Math.Max(1, (int)Math.Ceiling(shape.HighHz / binHz) - first + 1));
    }

    public override void Initialise(Random random)
    {
        // Each band starts on one electrode after another, since that is where a whitened signal keeps its anatomy.
        var electrodes = Enumerable.Range(0, _shape.Channels).ToArray();
        random.Shuffle(electrodes);
        Fill(_mixes, i =>
        {
            var (feature, channel) = Math.DivRem(i, _shape.Channels);
            var onElectrode = electrodes[feature % _shape.Channels] == channel ? 1 : 0;
            return onElectrode + Normal.Sample(random, 0, 0.3 / Math.Sqrt(_shape.Channels));
        });
        var kernels = Array.ConvertAll(StartingBands, BandPass);
        Fill(_filters, i => kernels[i / _taps * kernels.Length / Features][i % _taps]);
    }

    public override Tensor forward(Tensor input) => FromSpectra(input.matmul(get_buffer("fourier")!).transpose(0, 1));

    /// <summary>The spectra have no weights in them, and our own product finds them several times faster than libtorch's.</summary>
    public override Tensor FeaturesOf(IReadOnlyList<Segment> windows, Device device)
    {
        var spectra = empty(_shape.Channels, windows.Count, _waves.Columns);
        var values = spectra.Floats();
        for (var w = 0; w < windows.Count; w++)
        {
            for (var c = 0; c < _shape.Channels; c++)
            {
                windows[w][c].CopyTo(_window[c]);
            }

            Product.Of(_window, _waves, _spectrum);
            for (var c = 0; c < _shape.Channels; c++)
            {
                _spectrum[c].CopyTo(values[((c * windows.Count + w) * _waves.Columns)..]);
            }
        }

        return FromSpectra(spectra.to(device));
    }

    /// <param name="spectra">[channels, windows, 2 × bins]. Real and imaginary parts are separate coefficients, each of which is
    /// squared.</param>
    private Tensor FromSpectra(Tensor spectra)
    {
        var mixed = _mixes.mm(spectra.reshape(_shape.Channels, -1)).view(Features, spectra.shape[1], -1);
        var gains = _filters.mm(get_buffer("fourier")!.narrow(0, 0, _taps)).square().view(Features, 2, -1).sum(1).repeat(1, 2);
        var power = (mixed.square() * gains.unsqueeze(1)).sum(2).t() * (2.0 / _shape.Samples / _shape.Samples);
        return _normalise.call((power + PowerFloor).log());
    }

    /// <summary>[samples, 2 × bins]: the cosines, then the sines. As a product this beats libtorch's FFT on windows so short.</summary>
    private static Grid FourierBasis(ModelShape shape)
    {
        var (first, bins) = BinsOf(shape);
        var basis = new Grid(shape.Samples, 2 * bins);
        for (var t = 0; t < shape.Samples; t++)
        {
            for (var k = 0; k < bins; k++)
            {
                var (sine, cosine) = Math.SinCos(2 * Math.PI * (first + k) * t / shape.Samples);
                (basis[t, k], basis[t, bins + k]) = ((float)cosine, (float)sine);
            }
        }

        return basis;
    }

    private double[] BandPass((double Low, double High) band)
    {
        var lowPass = FilterDesign.KaiserLowPass(_taps, (band.High - band.Low) / _shape.RateHz, beta: 2);
        var taps = lowPass.Select((tap, n) => tap * Math.Cos(Math.PI * (band.Low + band.High) * (n - _taps / 2) / _shape.RateHz)).ToArray();

        // The gain cancels in the normalisation, so it only sets how fast the taps learn. At unit size they keep pace with the mixes.
        var size = Math.Sqrt(taps.Average(tap => tap * tap));
        return Array.ConvertAll(taps, tap => tap / size);
    }
}

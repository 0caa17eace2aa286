using System.Numerics.Tensors;
using OnlineBci.Learner.Tangent;
using OnlineBci.Streaming.Numerics;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Learner.Inference;

/// <summary>
/// The tangent-space expert, over a running spectrum. A band's recentred covariance is that of its few whitened coefficients, which is
/// less work than keeping a covariance of samples running.
/// </summary>
internal sealed class TunedExpert
{
    private readonly FilterBank _bank;
    private readonly RunningSpectrum _spectrum;
    private readonly (int First, int Count, Grid Whitener)[] _bands;
    private readonly Grid _whitened;
    private readonly Grid _covariance;
    private readonly MatrixLogarithm _logarithm;
    private readonly float[] _features;
    private readonly float _scale;
    private Alignment? _alignment;

    public TunedExpert(ModelShape shape, FilterBank bank, RunningSpectrum spectrum)
    {
        var size = bank.Channels.Count;
        (_bank, _spectrum, _scale) = (bank, spectrum, 2f / shape.Samples / shape.Samples);
        _bands = [.. bank.Bands.Select(band => bank.BinsOf(band, shape.Samples))
            .Select(bins => (spectrum.RowOf(bins.First), 2 * bins.Count, new Grid(shape.Channels, size)))];
        (_whitened, _covariance, _logarithm) = (new Grid(spectrum.Coefficients.Rows, size), new Grid(size, size), new MatrixLogarithm(size));
        _features = new float[_bands.Length * size * (size + 1) / 2];
    }

    /// <summary>Adds its logits, times a weight. The person must have an alignment.</summary>
    public void AddLogits(ExpertModel model, Person person, float weight, Span<float> logits)
    {
        if (model.WeightsFor(person) is not var (weights, centre))
        {
            return;
        }

        Measure(person.Alignment, model.Settings);
        if (centre is not null)
        {
            TensorPrimitives.Subtract(_features, centre, _features);
        }

        for (var k = 0; k < logits.Length; k++)
        {
            logits[k] += weight * TensorPrimitives.Dot<float>(weights.Row(k), _features);
        }
    }

    /// <summary>What <see cref="TangentFeatures.Of"/> gives.</summary>
    private void Measure(Alignment alignment, ExpertSettings settings)
    {
        if (!ReferenceEquals(alignment, _alignment))
        {
            Adopt(_alignment = alignment);
        }

        var (features, cross) = (0, (float)(settings.CrossWeight * Math.Sqrt(2)));
        foreach (var (first, count, whitener) in _bands)
        {
            Product.OfRows(_spectrum.Coefficients, first, count, whitener, _whitened);
            Product.OfTransposed(_whitened, 0, count, _whitened, _covariance, _scale);
            var logarithm = _logarithm.OfShrunk(_covariance, (float)settings.Shrinkage);
            for (var i = 0; i < logarithm.Rows; i++)
            {
                var row = logarithm[i][i..];
                TensorPrimitives.Multiply(row, cross, _features.AsSpan(features));
                _features[features] = row[0];
                features += row.Length;
            }
        }

        TensorPrimitives.Multiply(_features, 1 / Math.Max(TensorPrimitives.Norm<float>(_features), 1e-6f), _features);
    }

    // The rows of channels that are not in the bank stay zero, so whitening also picks the channels.
    private void Adopt(Alignment alignment)
    {
        var size = _bank.Channels.Count;
        for (var band = 0; band < _bands.Length; band++)
        {
            for (var i = 0; i < size; i++)
            {
                TensorPrimitives.ConvertTruncating(alignment.WhitenerOf(band).Slice(i * size, size), _bands[band].Whitener[_bank.Channels[i]]);
            }
        }
    }
}

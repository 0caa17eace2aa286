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
    private readonly RunningSpectrum _spectrum;
    private readonly (int First, int Count, Grid Whitener)[] _bands;
    private readonly Grid _whitened;
    private readonly Grid _covariance;
    private readonly MatrixLogarithm _logarithm;
    private readonly float[] _features;
    private readonly float _scale;
    private Alignment? _alignment;

    public TunedExpert(ModelShape shape, FilterBank bank)
    {
        var (size, ranges) = (bank.Channels.Count, bank.Bands.Select(band => bank.BinsOf(band, shape.Samples)).ToList());
        var first = ranges.Min(range => range.First);
        _spectrum = new RunningSpectrum(shape.Channels, size, shape.Samples, first, ranges.Max(range => range.First + range.Count) - first);
        foreach (var (place, channel) in bank.Channels.Index())
        {
            _spectrum.Mixes[channel, place] = 1;
        }

        _bands = [.. ranges.Select(range => (_spectrum.RowOf(range.First), 2 * range.Count, new Grid(size, size)))];
        _scale = 2f / shape.Samples / shape.Samples;
        (_whitened, _covariance, _logarithm) =
            (new Grid(_spectrum.Coefficients.Rows, size), new Grid(size, size), new MatrixLogarithm(size));
        _features = new float[_bands.Length * size * (size + 1) / 2];
    }

    /// <summary>Adds its logits, times a weight. The person must have an alignment.</summary>
    public void AddLogits(SignalHistory history, ExpertModel model, Person person, float weight, Span<float> logits)
    {
        if (model.WeightsFor(person) is not var (weights, centre))
        {
            return;
        }

        _spectrum.Follow(history);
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

    private void Adopt(Alignment alignment)
    {
        var size = _covariance.Rows;
        for (var band = 0; band < _bands.Length; band++)
        {
            for (var i = 0; i < size; i++)
            {
                TensorPrimitives.ConvertTruncating(alignment.WhitenerOf(band).Slice(i * size, size), _bands[band].Whitener[i]);
            }
        }
    }
}

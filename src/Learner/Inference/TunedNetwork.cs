using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using OnlineBci.Learner.Backbones;
using OnlineBci.Streaming.Numerics;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Learner.Inference;

/// <summary>
/// <see cref="LogPowerTrunk"/> and a head, over a running spectrum. The alignment is folded into the spatial mixes, the filters into a gain
/// for each bin, and the batch norm into the head, each when it changes.
/// </summary>
internal sealed class TunedNetwork(ModelShape shape, (int First, int Count) bins)
{
    private const int Mixes = LogPowerTrunk.Mixes;

    private readonly RunningSpectrum _spectrum = new(shape.Channels, Mixes, shape.Samples, bins.First, bins.Count);
    private readonly Grid _whitener = new(shape.Channels, shape.Channels);
    private readonly Grid _mixes = new(shape.Channels, Mixes);
    private readonly Grid _filters = new(LogPowerTrunk.TapsOf(shape), Mixes);
    private readonly Grid _responses = new(2 * bins.Count, Mixes);
    private readonly Grid _gains = new(bins.Count, Mixes);
    private readonly Grid _logPower = new(1, Mixes);
    private readonly Grid _head = new(shape.Classes, Mixes);
    private readonly float[] _biases = new float[shape.Classes];
    private NetworkModel? _model;
    private Person? _person;

    private static int Parts => Mixes / Vector<float>.Count;

    /// <summary>The person must have an alignment.</summary>
    public void Logits(SignalHistory history, NetworkModel model, Person person, Span<float> logits)
    {
        if (!ReferenceEquals(model, _model) || !ReferenceEquals(person, _person))
        {
            Fold(model, person);
        }

        _spectrum.Follow(history);
        MeasurePower();
        for (var k = 0; k < logits.Length; k++)
        {
            logits[k] = TensorPrimitives.Dot<float>(_head[k], _logPower[0]) + _biases[k];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasurePower()
    {
        ReadOnlySpan<Vector<float>> mixed = _spectrum.Coefficients.Vectors, gains = _gains.Vectors;
        var logPower = _logPower.Vectors;

        // Two vectors of mixes at a time, so that one sum need not wait for itself.
        for (var part = 0; part < Parts; part += 2)
        {
            Vector<float> first = new((float)LogPowerTrunk.PowerFloor), second = first;
            for (var at = 0; at < gains.Length; at += Parts)
            {
                var gain = gains.Slice(at + part, 2);
                var bin = mixed.Slice(2 * at + part, Parts + 2);
                first = Vector.MultiplyAddEstimate(gain[0], Power(bin[0], bin[Parts]), first);
                second = Vector.MultiplyAddEstimate(gain[1], Power(bin[1], bin[Parts + 1]), second);
            }

            (logPower[part], logPower[part + 1]) = (first, second);
        }

        TensorPrimitives.Log(_logPower.Values, _logPower.Values);

        static Vector<float> Power(Vector<float> real, Vector<float> imaginary) =>
            Vector.MultiplyAddEstimate(real, real, imaginary * imaginary);
    }

    private void Fold(NetworkModel model, Person person)
    {
        // In the order of Backbone.State.
        var state = model.BackboneState.AsSpan();
        if (!ReferenceEquals(model, _model))
        {
            Transpose(state[..(Mixes * _mixes.Rows)], _mixes);
            Transpose(state.Slice(Mixes * _mixes.Rows, Mixes * _filters.Rows), _filters);
            FoldFilters();
        }

        for (var c = 0; c < shape.Channels; c++)
        {
            TensorPrimitives.ConvertTruncating(person.Alignment.Whitener.Slice(c * shape.Channels, shape.Channels), _whitener[c]);
        }

        Product.Of(_whitener, _mixes, _spectrum.Mixes);
        _spectrum.Forget();
        FoldNormalisation(model.HeadOf(person), means: state[^(2 * Mixes)..^Mixes], variances: state[^Mixes..]);
        (_model, _person) = (model, person);
    }

    private void FoldFilters()
    {
        Product.OfTransposed(_spectrum.Waves, 0, _filters.Rows, _filters, _responses);
        for (var bin = 0; bin < _gains.Rows; bin++)
        {
            var row = 2 * bin;
            TensorPrimitives.Multiply(_responses[row], _responses[row], _gains[bin]);
            TensorPrimitives.MultiplyAdd(_responses[row + 1], _responses[row + 1], _gains[bin], _gains[bin]);
        }

        TensorPrimitives.Multiply(_gains.Values, 2f / shape.Samples / shape.Samples, _gains.Values);
    }

    private void FoldNormalisation(float[][] head, ReadOnlySpan<float> means, ReadOnlySpan<float> variances)
    {
        Span<float> deviations = stackalloc float[Mixes];
        TensorPrimitives.Add(variances, (float)LogPowerTrunk.VarianceFloor, deviations);
        TensorPrimitives.Sqrt(deviations, deviations);
        for (var k = 0; k < head.Length; k++)
        {
            TensorPrimitives.Divide(head[k].AsSpan(..^1), deviations, _head[k]);
            _biases[k] = head[k][^1] - TensorPrimitives.Dot(_head[k], means);
        }
    }

    private static void Transpose(ReadOnlySpan<float> byMix, Grid target)
    {
        for (var mix = 0; mix < Mixes; mix++)
        {
            for (var row = 0; row < target.Rows; row++)
            {
                target[row, mix] = byMix[mix * target.Rows + row];
            }
        }
    }
}

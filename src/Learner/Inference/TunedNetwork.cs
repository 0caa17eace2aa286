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
internal sealed class TunedNetwork(ModelShape shape, RunningSpectrum spectrum)
{
    private const int Mixes = LogPowerTrunk.Mixes;

    private readonly (int First, int Count) _bins = LogPowerTrunk.BinsOf(shape);
    private readonly Grid _whitener = new(shape.Channels, shape.Channels);
    private readonly Grid _mixes = new(shape.Channels, Mixes);
    private readonly Grid _alignedMixes = new(shape.Channels, Mixes);
    private readonly Grid _filters = new(LogPowerTrunk.TapsOf(shape), Mixes);
    private readonly Grid _responses = new(spectrum.Coefficients.Rows, Mixes);
    private readonly Grid _gains = new(LogPowerTrunk.BinsOf(shape).Count, Mixes);
    private readonly Grid _mixed = new(2 * LogPowerTrunk.BinsOf(shape).Count, Mixes);
    private readonly Grid _logPower = new(1, Mixes);
    private readonly Grid _head = new(shape.Classes, Mixes);
    private readonly float[] _biases = new float[shape.Classes];
    private NetworkModel? _model;
    private Person? _person;

    /// <summary>The person must have an alignment.</summary>
    public void Logits(NetworkModel model, Person person, Span<float> logits)
    {
        if (!ReferenceEquals(model, _model) || !ReferenceEquals(person, _person))
        {
            Fold(model, person);
        }

        Product.OfRows(spectrum.Coefficients, spectrum.RowOf(_bins.First), _mixed.Rows, _alignedMixes, _mixed);
        MeasurePower();
        for (var k = 0; k < logits.Length; k++)
        {
            logits[k] = TensorPrimitives.Dot<float>(_head[k], _logPower[0]) + _biases[k];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasurePower()
    {
        ReadOnlySpan<Vector<float>> mixed = _mixed.Vectors, gains = _gains.Vectors;
        var logPower = _logPower.Vectors;
        for (var part = 0; part < logPower.Length; part++)
        {
            var power = new Vector<float>((float)LogPowerTrunk.PowerFloor);
            for (var (gain, cosine) = (part, part); gain < gains.Length; gain += logPower.Length, cosine += 2 * logPower.Length)
            {
                var (real, imaginary) = (mixed[cosine], mixed[cosine + logPower.Length]);
                power += gains[gain] * (real * real + imaginary * imaginary);
            }

            logPower[part] = Vector.Log(power);
        }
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

        Product.Of(_whitener, _mixes, _alignedMixes);
        FoldNormalisation(model.HeadOf(person), means: state[^(2 * Mixes)..^Mixes], variances: state[^Mixes..]);
        (_model, _person) = (model, person);
    }

    private void FoldFilters()
    {
        Product.OfTransposed(spectrum.Waves, 0, _filters.Rows, _filters, _responses);
        for (var bin = 0; bin < _bins.Count; bin++)
        {
            var row = spectrum.RowOf(_bins.First + bin);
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

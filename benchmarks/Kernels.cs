using System.Diagnostics.CodeAnalysis;
using BenchmarkDotNet.Attributes;
using MathNet.Numerics.LinearAlgebra;
using OnlineBci.Learner.Inference;
using OnlineBci.Streaming;
using OnlineBci.Streaming.Numerics;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Benchmarks;

/// <summary>The parts of one decision on 22 channels, and what they replace.</summary>
[MemoryDiagnoser]
[SuppressMessage("Design", "CA1001", Justification = "It lives as long as the process.")]
public class Kernels : ISampleSink
{
    private readonly Trained _trained = new();
    private readonly Workspace _workspace = new();
    private readonly MatrixLogarithm _logarithm = new(22);
    private readonly RunningSpectrum _spectrum = new(22, 32, 200, 6, 53);
    private readonly Grid _grid = new(22, 22);
    private readonly Grid _product = new(22, 22);
    private readonly Matrix<double> _covariance;
    private readonly Conditioner _conditioner;
    private readonly SampleBlock[] _chunks;
    private readonly Decider _decider;
    private int _next;

    public Kernels()
    {
        var cap = new WideCap(trials: 1);
        var block = cap.ReadSamples().First() with { Times = new double[1250] };
        (_conditioner, _chunks) =
            (new Conditioner(cap.Signal, new SignalSettings()), [.. Enumerable.Range(0, 125).Select(i => block.Slice(10 * i, 10))]);
        _covariance = _trained.Person.Alignment.RecentredCovariances(_trained.History.Newest(200))[1];
        _covariance.EnumerateIndexed().ToList().ForEach(entry => _grid[entry.Item1, entry.Item2] = (float)entry.Item3);
        _decider = _trained.Setup.CreateDecider();
    }

    [Benchmark]
    public void ConditionTenSamples() => _conditioner.Process(_chunks[_next = (_next + 1) % _chunks.Length], this);

    [Benchmark]
    public void SlideTheSpectrum()
    {
        _trained.Advance(5);
        _spectrum.Follow(_trained.History);
    }

    [Benchmark]
    public void MatrixProduct() => Product.Of(_grid, _grid, _product);

    [Benchmark]
    public Grid Logarithm() => _logarithm.OfShrunk(_grid, 0.1f);

    [Benchmark]
    public Matrix<double> LogarithmByEigenvectors() => _covariance.Shrink(0.1).Logarithm();

    [Benchmark]
    public float TunedModel()
    {
        _trained.Advance(5);
        return _decider.Decide(_trained.History, _trained.Model, _trained.Person)[0];
    }

    [Benchmark]
    public float[][] ModelThroughTorchSharp() =>
        _trained.Model.LogProbabilities([_trained.History.Newest(200)], _trained.Person, _workspace);

    void ISampleSink.Add(double time, ReadOnlySpan<double> sample, bool followsBreak)
    {
    }
}

using Google.Protobuf;
using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML.OnnxRuntime;
using OnlineBci.Learner;
using OnlineBci.Learner.Backbones;
using OnlineBci.Learner.Inference;
using OnlineBci.Streaming.Signal;
using Onnx;

namespace OnlineBci.Benchmarks.Peers;

/// <summary>
/// A snapshot of the log-power network in ONNX Runtime, on one thread, in the form that is quickest there: over Fourier coefficients, with
/// alignment and batch norm folded in, and with its input and output bound once.
/// </summary>
internal sealed class OnnxNetwork : IDisposable
{
    private const int Mixes = LogPowerTrunk.Mixes;

    private static readonly MatrixBuilder<double> Build = Matrix<double>.Build;

    private readonly GraphProto _graph = new() { Name = "log-power" };
    private readonly InferenceSession _session;
    private readonly OrtIoBinding _binding;
    private readonly OrtValue _input;
    private readonly OrtValue _output;
    private readonly RunOptions _options = new();
    private readonly float[] _probabilities;

    public OnnxNetwork(NetworkModel model, Person person, Segment window)
    {
        var shape = model.Architecture.Shape;
        _probabilities = new float[shape.Classes];
        _graph.Input.Add(Port("window", shape.Channels, shape.Samples));
        _graph.Output.Add(Port(AddNodes(model, person), 1, shape.Classes));

        using var options = new SessionOptions { IntraOpNumThreads = 1, InterOpNumThreads = 1 };
        _session = new InferenceSession(
            new ModelProto { IrVersion = 7, OpsetImport = { new OperatorSetIdProto { Version = 12 } }, Graph = _graph }.ToByteArray(),
            options);
        _input = OrtValue.CreateTensorValueFromMemory(window.Values, [shape.Channels, shape.Samples]);
        _output = OrtValue.CreateTensorValueFromMemory(_probabilities, [1, shape.Classes]);
        _binding = _session.CreateIoBinding();
        _binding.BindInput("window", _input);
        _binding.BindOutput(_graph.Output[0].Name, _output);
    }

    public float[] Decide()
    {
        _session.RunWithBinding(_options, _binding);
        return _probabilities;
    }

    public void Dispose() => Array.ForEach<IDisposable>([_binding, _input, _output, _options, _session], part => part.Dispose());

    private string AddNodes(NetworkModel model, Person person)
    {
        var (shape, state, head) = (model.Architecture.Shape, model.BackboneState, model.HeadOf(person));
        var ((first, bins), taps) = (LogPowerTrunk.BinsOf(shape), LogPowerTrunk.TapsOf(shape));
        var waves = Build.Dense(
            shape.Samples, 2 * bins, (t, k) => Math.Cos(2 * Math.PI * (first + k / 2) * t / shape.Samples - k % 2 * Math.PI / 2));
        var mixes = Build.Dense(
            Mixes, shape.Channels, (f, c) => state[f * shape.Channels + c]) * Covariance.FromEntries([.. person.Alignment.Whitener]);
        var responses = Build.Dense(
            Mixes, taps, (f, t) => state[Mixes * shape.Channels + f * taps + t]) * waves.SubMatrix(0, taps, 0, 2 * bins);
        var gains = responses.MapIndexed((f, k, response) =>
            2 * (response * response + Math.Pow(responses[f, k ^ 1], 2)) / shape.Samples / shape.Samples);
        var weights = Build.Dense(
            Mixes, shape.Classes, (f, k) => head[k][f] / Math.Sqrt(state[^(Mixes - f)] + LogPowerTrunk.VarianceFloor));
        var biases = Build.Dense(1, shape.Classes, (_, k) => head[k][^1]) - Build.Dense(
            1, Mixes, (_, f) => state[^(2 * Mixes - f)]) * weights;

        var mixed = Node("MatMul", Constant(mixes), Node("MatMul", "window", Constant(waves)));
        var power = Node("MatMul", Node("Mul", Node("Mul", mixed, mixed), Constant(gains)), Constant(Build.Dense(2 * bins, 1, 1.0)));
        var features = Node("Log", Node("Add", power, Constant(Build.Dense(1, 1, LogPowerTrunk.PowerFloor))));
        return Node("Softmax", Node("Gemm", Node("Transpose", features), Constant(weights), Constant(biases)));
    }

    private string Node(string operation, params string[] inputs)
    {
        var output = $"node{_graph.Node.Count}";
        _graph.Node.Add(new NodeProto { OpType = operation, Input = { inputs }, Output = { output } });
        return output;
    }

    private string Constant(Matrix<double> values)
    {
        _graph.Initializer.Add(new TensorProto
        {
            Name = $"constant{_graph.Initializer.Count}",
            DataType = (int)TensorProto.Types.DataType.Float,
            Dims = { values.RowCount, values.ColumnCount },
            FloatData = { values.ToSingle().ToRowMajorArray() },
        });
        return _graph.Initializer[^1].Name;
    }

    private static ValueInfoProto Port(string name, params int[] sizes) => new()
    {
        Name = name,
        Type = new()
        {
            TensorType = new()
            {
                ElemType = (int)TensorProto.Types.DataType.Float,
                Shape = new() { Dim = { sizes.Select(size => new TensorShapeProto.Types.Dimension { DimValue = size }) } },
            },
        },
    };
}

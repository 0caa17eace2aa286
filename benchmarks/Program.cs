using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using OnlineBci.Benchmarks;
using OnlineBci.Benchmarks.Peers;
using OnlineBci.Daemon.Hosting;
using OnlineBci.Streaming;

var rows = new OrderedDictionary<string, Func<IEnumerable<Row>>>
{
    ["network"] = DecisionRows.Network,
    ["decision"] = DecisionRows.Whole,
    ["latency"] = LatencyRows.Measure,
    ["lsl"] = LslRows.Measure,
    ["episode"] = EpisodeRows.Measure,
};

try
{
    switch (args)
    {
        case var names when names.All(rows.ContainsKey):
            Tables.Print(
                Row.Headings,
                [.. (names.Length == 0 ? rows.Keys.ToArray() : names).SelectMany(name => rows[name]()).Select(row => row.Cells)]);
            return 0;
        case ["scale"]:
            Scale.Run();
            return 0;
        case ["soak"]:
            Soak.Run();
            return 0;
        case ["kernels"]:
            // In this process, because a generated project would lack the mended TorchSharp.
            BenchmarkRunner.Run<Kernels>(DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance)));
            return 0;
        case ["relay", var backend]:
            Relay.Run(backend);
            return 0;
        default:
            throw new InputException(
                $"Give nothing for the whole table, or some of its rows ({string.Join(", ", rows.Keys)}), or scale, soak or kernels.");
    }
}
catch (InputException error)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return 2;
}

using System.Diagnostics;
using MathNet.Numerics.Statistics;
using OnlineBci.Streaming.Lsl;

namespace OnlineBci.Benchmarks;

/// <summary>Each back end talks to itself over loopback, with 22 channels of float32.</summary>
internal static class LslRows
{
    private const int Channels = 22;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    public static IEnumerable<Row> Measure()
    {
        var (ours, theirs) = (Loopback.Open("builtin"), Loopback.Open("liblsl"));
        return
        [
            new Row("Built-in LSL, 1000 samples in chunks of 25", Throughput(ours, 25), theirs.Name, Throughput(theirs, 25), 1.2),
            new Row("Built-in LSL, 1000 samples one by one", Throughput(ours, 1), theirs.Name, Throughput(theirs, 1), 1.2),
            new Row("Built-in LSL, round trip", RoundTrip(ours), theirs.Name, RoundTrip(theirs), 1.2),
        ];
    }

    /// <summary>In batches that fit the buffers, so that no sample is dropped.</summary>
    private static double Throughput(ILslBackend lsl, int chunkLength)
    {
        const int Batch = 50_000;
        using var link = new Link(lsl);
        var chunk = Samples(chunkLength);
        return Timing.Compare(1, 20, () =>
        {
            var receiving = Task.Factory.StartNew(() => link.Take(Batch), TaskCreationOptions.LongRunning);
            for (var sent = 0; sent < Batch; sent += chunkLength)
            {
                link.Outlet.Push(chunk);
            }

            receiving.Wait();
        })[0] * 1000 / Batch;
    }

    private static double RoundTrip(ILslBackend lsl)
    {
        const int Trips = 3000;
        using Link there = new(lsl), back = new(lsl);
        var sample = Samples(1);
        var echo = Task.Factory.StartNew(
            () =>
            {
                for (var trip = 0; trip < Trips; trip++)
                {
                    there.Take(1);
                    back.Outlet.Push(sample);
                }
            },
            TaskCreationOptions.LongRunning);
        var times = Enumerable.Range(0, Trips).Select(_ =>
        {
            Thread.Sleep(1);
            var started = Stopwatch.GetTimestamp();
            there.Outlet.Push(sample);
            back.Take(1);
            return Timing.MicrosecondsSince(started);
        }).ToList();
        echo.Wait();
        return times.Skip(Trips / 2).Median();
    }

    private static Chunk Samples(int count) => new([.. Enumerable.Range(1, count).Select(n => (double)n)], new float[count * Channels]);

    private sealed class Link : IDisposable
    {
        private readonly ILslInlet _inlet;

        public Link(ILslBackend lsl)
        {
            var name = $"{Guid.NewGuid()}";
            Outlet = lsl.CreateOutlet(new StreamInfo(name, "Test", Channels, 250, SampleFormat.Float32, name));
            _inlet = lsl.Listen(name);
        }

        public ILslOutlet Outlet { get; }

        public void Take(int samples)
        {
            while (samples > 0)
            {
                samples -= _inlet.Pull(Patience)?.Count ?? throw new TimeoutException("Samples were lost.");
            }
        }

        public void Dispose()
        {
            _inlet.Dispose();
            Outlet.Dispose();
        }
    }
}

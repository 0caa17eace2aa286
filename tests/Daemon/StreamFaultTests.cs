using System.Diagnostics;
using OnlineBci.Recordings.Simulation;
using OnlineBci.Streaming;
using OnlineBci.Streaming.Lsl;
using OnlineBci.Tests.Decoding;

namespace OnlineBci.Tests.Daemon;

/// <summary>What goes wrong with streams and with the program's surroundings, done to the real program.</summary>
public sealed class StreamFaultTests : IDisposable
{
    private static readonly SimulatedPerson Person = new(Scenario.Demo with { TrialsPerPerson = 4 }, 1);
    private static readonly float[] Values = [.. Person.ReadSamples().SelectMany(block => block.Values.ToArray())];
    private static readonly StreamInfo Amplifier = new StreamInfo("Amp", "EEG", 9, 250, SampleFormat.Float32, "amp")
        .WithChannels(Person.Signal.Channels);

    private readonly Rig _rig = new(isCalibrated: false);

    public void Dispose() => _rig.Dispose();

    [Fact]
    public void Bursts_repeats_and_an_undeclared_rate_give_the_same_probabilities_as_an_even_stream()
    {
        var run = _rig.Run("--set", "eeg_rate_hz=250", "--set", "shift.observation=off");
        var probabilities = _rig.Listen("Probabilities");
        var outlet = Offer(Amplifier with { RateHz = 0 });
        var start = _rig.Lsl.Now;
        foreach (var burst in Enumerable.Range(0, 10).SelectMany(burst => burst == 6 ? [6, 5, 6] : (int[])[burst]))
        {
            Eventually.True(() => _rig.Lsl.Now > start + (burst + 1) / 2.0);
            outlet.Push(Samples(start, 125 * burst, 125));
        }

        var even = Transcript.Of([Person.Signal, SampleBlock.Regular(Values[..(9 * 1250)], 9, 250)]);
        Assert.Equal(even.Probabilities, (float[])probabilities.Take(even.Decisions.Count).Values);
        Assert.Equal(250, run.Stop().Json.GetProperty("counters").GetProperty("disordered_samples").GetInt32());
        Assert.All(["in bursts", "repeats samples"], words => Assert.Contains(words, run.Log));
    }

    [Fact]
    public void Cues_of_every_kind_are_learned_and_an_unknown_marker_is_counted_and_shown_once()
    {
        var run = _rig.Run();
        var outlet = Offer(Amplifier);
        var texts = Offer(new StreamInfo("Unity", "LSL_Marker_Strings", 1, 0, SampleFormat.String, "a"));
        var codes = Offer(new StreamInfo("openvibeMarkers", "Markers", 1, 0, SampleFormat.Int32, "b"));
        var oneHot = Offer(
            new StreamInfo("MNE", "annotations", 2, 0, SampleFormat.Double64, "c").WithChannels([new("769.0"), new("right")]));
        var start = _rig.Lsl.Now - 20;
        texts.Push(new Chunk([start, start + 1, start + 2], new[] { "blink", "Left", "blink" }));
        codes.Push(new Chunk([start + 6, start + 16, start + 17], new[] { 770, 769, 1023 }));
        oneHot.Push(new Chunk([start + 11], new[] { 1.0, 0 }));
        Eventually.True(() => _rig.Status.GetProperty("counters").GetProperty("unknown_markers").GetInt32() == 2);
        outlet.Push(Samples(start, 0, 5000));
        Eventually.True(() =>
            _rig.Status is var status && status.GetProperty("trials").GetInt32()
                + status.GetProperty("counters").GetProperty("discarded_cues").GetInt32() == 4);

        Assert.Equal(["left_hand", "right_hand", "left_hand"], run.Stop()["trials"].Select(trial => $"{trial.GetProperty("cue")}"));
        Assert.Equal(1, run.Log.AsSpan().Count("'blink'"));
    }

    [Fact]
    public void Two_hundred_connects_and_disconnects_leak_nothing_and_SIGTERM_amid_them_exits_with_0()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It counts what is in /proc.");
        var run = _rig.Run();
        var commands = _rig.Lsl.Find("OnlineBci.Commands");
        Churn(20);
        var before = Handles();
        Churn(200);
        Eventually.True(() => Handles() < before + 20);

        var churning = new Thread(() => Record.Exception(() => Churn(int.MaxValue)));
        churning.Start();
        Assert.Equal(0, run.Stop().ExitCode);
        churning.Join();

        int Handles() =>
            Directory.GetFileSystemEntries($"/proc/{run.Id}/fd").Length + Directory.GetDirectories($"/proc/{run.Id}/task").Length;

        void Churn(int times)
        {
            for (var i = 0; i < times; i++)
            {
                _rig.Lsl.OpenInlet(commands).Dispose();
            }
        }
    }

    [Fact]
    public void An_amplifier_that_comes_and_goes_200_times_is_followed_every_time()
    {
        var lsl = new Announced(_rig.Lsl);
        var (connections, outlet) = (0, lsl.CreateOutlet(Amplifier));
        foreach (var update in new Subscription(lsl, streams => streams[0], dejitter: true)
            .Follow(null, TestContext.Current.CancellationToken))
        {
            if (update is LinkUpdate.Connected)
            {
                outlet.Push(Samples(lsl.Now, connections, 1));
            }
            else if (update is LinkUpdate.Received(_, var chunk))
            {
                Assert.Equal(Values[9 * connections], chunk.Values.GetValue(0));
                outlet.Dispose();
                if (++connections == 200)
                {
                    break;
                }

                outlet = lsl.CreateOutlet(Amplifier);
            }
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void From_another_folder_with_an_empty_environment_it_finds_libtorch_or_says_what_to_install(bool hasLibtorch)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It copies the program with GNU cp.");
        using var scratch = new Scratch();
        var copy = Path.Combine(AppContext.BaseDirectory, "..", $"copy-{Guid.NewGuid()}");
        Process.Start("cp", ["-al", AppContext.BaseDirectory, copy]).WaitForExit();
        try
        {
            Array.ForEach(hasLibtorch ? [] : Directory.GetFiles(copy, "libtorch_cpu.so", SearchOption.AllDirectories), File.Delete);
            var start = new ProcessStartInfo(
                "dotnet",
                [Path.Combine(copy, "online-bci.dll"), "run", "--replay", scratch.Write(
                    "a.edf", SampleFiles.Edf(Person)), "--speed", "max"])
            {
                WorkingDirectory = scratch.Folder,
                RedirectStandardError = true,
                RedirectStandardOutput = true,
            };

            // The working folder's file keeps LSL on loopback, with no variable to say so.
            File.Copy(_rig.Lab.ConfigPath, scratch.PathOf("lsl_api.cfg"));
            start.Environment.Clear();
            using var process = Process.Start(start)!;
            var said = process.StandardError.ReadToEnd() + process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            Assert.Equal(hasLibtorch ? 0 : 1, process.ExitCode);
            Assert.Contains(hasLibtorch ? "Decisions: 461" : "Install the C++ runtime", said);
        }
        finally
        {
            Directory.Delete(copy, recursive: true);
        }
    }

    private static Chunk Samples(double start, int first, int count) =>
        new([.. Enumerable.Range(first, count).Select(n => start + n / 250.0)], Values[(9 * first)..(9 * (first + count))]);

    private ILslOutlet Offer(StreamInfo stream)
    {
        var outlet = _rig.Own(_rig.Lsl.CreateOutlet(stream));
        Eventually.True(() => outlet.HasConsumers);
        return outlet;
    }

    /// <summary>Real connections, without the 0.4 s that each round of discovery takes.</summary>
    private sealed class Announced(ILslBackend lsl) : ILslBackend
    {
        private StreamInfo _latest = Amplifier;

        public string Name => lsl.Name;

        public double Now => lsl.Now;

        public IReadOnlyList<StreamInfo> Resolve(StreamQuery query) => [_latest with { V4 = _latest.V4 with { Host = "127.0.0.1" } }];

        public StreamInfo Describe(StreamInfo resolved) => lsl.Describe(resolved);

        public ILslInlet OpenInlet(StreamInfo resolved) => lsl.OpenInlet(resolved);

        public ILslOutlet CreateOutlet(StreamInfo info)
        {
            var outlet = (OnlineBci.Streaming.Lsl.Builtin.BuiltinOutlet)lsl.CreateOutlet(info);
            _latest = outlet.Info;
            return outlet;
        }
    }
}

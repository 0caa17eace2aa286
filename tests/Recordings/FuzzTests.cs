using System.Text;
using OnlineBci.Daemon.Reports;
using OnlineBci.Recordings;
using OnlineBci.Recordings.Presets;
using OnlineBci.Streaming;

namespace OnlineBci.Tests.Recordings;

/// <summary>A damaged file is read or refused, in bounded memory. Nothing else may happen.</summary>
public sealed class FuzzTests : IDisposable
{
    private const int Cases = 600;

    private static readonly Dictionary<string, byte[]> Made = new()
    {
        ["a.edf"] = SampleFiles.Edf(["C3", "C4"], 10, 3, (_, n) => n, r => $"+{r}\u0014\u0014\0+{r}\u0014T1\u0014\0", "EDF+D"),
        ["a.gdf"] = SampleFiles.Gdf(["C3"], 10, 1, (_, n) => n, [(5, 769)]),
        ["a.cnt"] = SampleFiles.Cnt(["C3"], 10, 20, (_, n) => n),
        ["a.xdf"] = XdfTests.Session(withReset: true)[..5000],
        ["a.xdfz"] = ArrayFiles.Gzip(XdfTests.Session()[..3000]),
        ["a.csv"] = Encoding.UTF8.GetBytes(TableTests.Clean),
        ["a.vhdr"] = Encoding.UTF8.GetBytes(BrainVisionTests.Header()),
        ["b.vhdr"] = Encoding.UTF8.GetBytes(BrainVisionTests.Header("ASCII", "VECTORIZED", "[ASCII Infos]\nSkipColumns=1")),
        ["a.eeg"] = "1 2 3\n4 5 6\n"u8.ToArray(),
        ["a.vmrk"] = Encoding.UTF8.GetBytes(BrainVisionTests.Markers),
        ["a.set"] = ArrayFiles.Mat([("EEG", new (string, object)[]
        {
            ("data", "a.eeg"), ("srate", NdArray.Of(9)), ("nbchan", NdArray.Of(1)), ("pnts", NdArray.Of(3)), ("trials", NdArray.Of(1)),
            ("event", new (string, object)[] { ("type", "boundary"), ("latency", NdArray.Of(2)) }),
        })]),
        ["fieldtrip.mat"] = ArrayFiles.Mat([("data", new (string, object)[]
        {
            ("trial", new object[] { new NdArray([1, 3], _ => 1) }), ("time", new object[] { NdArray.Of(0, 1, 2) }),
            ("label", new object[] { "C3" }), ("trialinfo", NdArray.Of(1)),
        })]),
    };

    private readonly Scratch _scratch = new();

    public static TheoryData<string> MadeNames => [.. Made.Keys];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(MadeNames))]
    public void Made_files_survive_mutation(string name)
    {
        Made.ToList().ForEach(file => _scratch.Write(file.Key, file.Value));
        Fuzz(name, Made[name]);
    }

    [Theory]
    [InlineData("single_raw.fif")]
    [InlineData("trials.npy")]
    [InlineData("trials.npz")]
    [InlineData("trials_packed.npz")]
    [InlineData("trials_v5.mat")]
    [InlineData("trials_v73.mat")]
    [InlineData("trials_2.dat")]
    [InlineData("trials_5.dat")]
    public void Other_tools_files_survive_mutation(string name) => Fuzz(name, File.ReadAllBytes(Reading.Sample(name)));

    [Theory]
    [InlineData("bdf/biosemi_test.bdf", 500_000, 19_000, 60)]
    [InlineData("gdf/graz_sample_1.25.gdf", 2000)]
    [InlineData("gdf/Header3Tag1.gdf", 5000)]
    [InlineData("xdf/empty_streams.xdf", 9000)]
    [InlineData("eeglab/test_raw_2021.set", 80_000, 80_000, 100)]
    [InlineData("mat/fieldtrip_CNT_raw_v73.mat", 700_000, 9000, 30)]
    [InlineData("bids/sub-cbm001_task-protmap_events.tsv", 500)]
    [InlineData("bids/sub-05_task-matchingpennies_channels.tsv", 500)]
    [InlineData("bids/sub-001_ses-01_task-meditation_eeg.json", 2000)]
    [InlineData("brainflow/twoseconds.csv", 1500)]
    [InlineData("muse-lsl/ssvep_2017-09-14.csv", 400)]
    [InlineData("openbci/OpenBCI_GUI-v6-blinks-jawClench-alpha.txt", 1500)]
    [InlineData("openbci/OpenBCI-RAW-2016-07-21_17-46-29.txt", 800)]
    public void Real_files_survive_mutation(string name, int kept, int mutated = int.MaxValue, int cases = Cases) =>
        Fuzz(Path.GetFileName(name), [.. File.ReadAllBytes(Outside.Data($"formats/{name}")).Take(kept)], mutated, cases);

    private void Fuzz(string name, byte[] original, int within = int.MaxValue, int cases = Cases)
    {
        var options = new ReadOptions { Axes = [ArrayAxis.Trial, ArrayAxis.Channel, ArrayAxis.Time], Labels = "y" };
        var read = 0;
        for (var seed = 0; seed < cases; seed++)
        {
            var (path, before) = (_scratch.Write(name, Seeded.Mutate(original, seed, within)), GC.GetAllocatedBytesForCurrentThread());
            var error = Record.Exception(() => Inspection.Of(
                RecordingFile.Describe(path, null, seed % 2 == 0 && name.StartsWith("trials", StringComparison.Ordinal) ? options : null),
                _ => { }));
            Assert.True(error is null or InputException, $"Seed {seed}: {error}");

            // PureHDF reserves what a damaged length claims, up to 2 GB, before it finds that the file ends.
            var most = name.EndsWith("v73.mat", StringComparison.Ordinal) ? 2.3e9 : 3e8;
            Assert.True(GC.GetAllocatedBytesForCurrentThread() - before < most, $"Seed {seed} allocates too much: {error}");
            read += error is null ? 1 : 0;
        }

        Assert.True(read > 0, "Every mutation is refused, so the original may be too.");
    }
}

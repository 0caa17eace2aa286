using OnlineBci.Recordings;
using OnlineBci.Recordings.Presets;
using OnlineBci.Streaming.Cues;
using OnlineBci.Streaming.Signal;
using static OnlineBci.Tests.Support.ArrayFiles;

namespace OnlineBci.Tests.Recordings;

/// <summary>Each preset on small simulated files in its data set's layout. A channel's values are its index.</summary>
public sealed class DatasetLayoutTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void IV_2a_as_GDF_takes_the_secret_cues_from_the_label_files()
    {
        string[] labels = ["EEG-Fz", .. Enumerable.Repeat("EEG", 21), "EOG-left", "EOG-central", "EOG-right"];
        _scratch.Write("A01T.gdf", SampleFiles.Gdf(labels, 250, 3, (c, _) => c, [(0, 768), (250, 772), (500, 769)]));
        var secret = _scratch.Write("A01E.GDF", SampleFiles.Gdf(labels, 250, 3, (c, _) => c, [(250, 783), (500, 783)]));
        Reading.AssertRefused(() => RecordingFile.Open(secret, PresetCatalog.Load("bci-iv-2a-gdf")), "'A01E.mat'");

        _scratch.Write("true_labels/A01E.mat", Mat([("classlabel", NdArray.Of(3, 2))]));
        AssertReads("bci-iv-2a-gdf", 22, ("C3", 7), "A01 T: 1 tongue, 2 left_hand", "A01 E: 1 feet, 2 right_hand");
    }

    [Fact]
    public void IV_2b_as_GDF_does_too()
    {
        string[] labels = ["EEG:C3", "EEG:Cz", "EEG:C4", "EOG:ch01", "EOG:ch02", "EOG:ch03"];
        _scratch.Write("B0203T.gdf", SampleFiles.Gdf(labels, 250, 2, (c, _) => c, [(250, 770)]));
        _scratch.Write("B0204E.gdf", SampleFiles.Gdf(labels, 250, 2, (c, _) => c, [(250, 783)]));
        _scratch.Write("B0204E.mat", Mat([("classlabel", NdArray.Of(1))]));
        AssertReads("bci-iv-2b-gdf", 3, ("C4", 2), "B02 03: 1 right_hand", "B02 04: 1 left_hand");
    }

    [Fact]
    public void IV_2a_from_BNCI_has_runs_of_which_the_first_have_no_trial()
    {
        _scratch.Write("A09T.mat", Mat([("data", new object[] { Run([], []), Run([1, 251], [4, 1]), Run([501], [3]) })], compressed: true));
        AssertReads("bci-iv-2a", 22, ("C3", 7), "A09 T: 7 tongue, 8 left_hand, 14 feet");

        static object Run(double[] starts, double[] classes) => new (string, object)[]
        {
            ("X", new NdArray([1250, 25], index => index[1])), ("trial", NdArray.Of(starts)), ("y", NdArray.Of(classes)),
            ("fs", NdArray.Of(250)),
        };
    }

    [Fact]
    public void IV_2a_as_NPY_is_split_by_person()
    {
        foreach (var part in (string[])["train_valid", "test"])
        {
            _scratch.Write($"X_{part}.npy", Npy(new NdArray([3, 22, 1000], index => index[1])));
            _scratch.Write($"y_{part}.npy", Npy(NdArray.Of(769, 772, part == "test" ? 770 : 771)));
            _scratch.Write($"person_{part}.npy", Npy(new NdArray([3, 1], index => index[0] % 2)));
        }

        AssertReads(
            "bci-iv-2a-npy", 22, ("C3", 7),
            "0 train_valid: 0 left_hand, 4 feet", "0 test: 0 left_hand, 4 right_hand", "1 train_valid: 0 tongue", "1 test: 0 tongue");
    }

    [Fact]
    public void III_3b_has_trials_of_six_seconds()
    {
        _scratch.Write("S4b_test.npz", Npz(("signal", new NdArray([2, 750, 2], index => index[2])), ("label", NdArray.Of(2, 1))));
        AssertReads("bci-iii-3b", 2, ("C4", 1), "S4B test: 0 right_hand, 6 left_hand");
    }

    [Fact]
    public void PhysioNets_cues_mean_what_their_run_says()
    {
        string[] labels = [.. PresetCatalog.Load("physionet-four").Channels.Select(label => label.PadRight(4, '.')), "Oz.."];
        foreach (var run in (string[])["03", "04", "06"])
        {
            _scratch.Write(
                $"S001/S001R{run}.edf", SampleFiles.Edf(labels, 160, 2, (c, _) => c, r => $"+{r}\u0014\u0014\0+{r}\u0014T{r + 1}\u0014\0"));
        }

        AssertReads("physionet-four", 21, ("C3", 8), "S001 04: 0 left_hand, 1 right_hand", "S001 06: 0 both_hands, 1 feet");
    }

    [Theory]
    [InlineData("s01.dat")]
    [InlineData("s01.mat")]
    public void DEAPs_ratings_become_quadrants_and_every_fifth_video_is_held_out(string name)
    {
        double[][] ratings = [[9, 9], [5.1, 5], [1, 7], [5, 5], [2, 8]];
        var (data, labels) = (new NdArray([5, 40, 512], index => index[1]), new NdArray([5, 4], index => ratings[index[0]][index[1] % 2]));
        _scratch.Write(name, name == "s01.dat" ? Pickle(("labels", labels), ("data", data)) : Mat([("data", data), ("labels", labels)]));
        AssertReads("deap", 32, ("C3", 6), "S01 learn: 3 hapv, 7 lapv, 11 hanv, 15 lanv", "S01 held_out: 3 hanv");
    }

    [Fact]
    public void SEEDs_sessions_are_numbered_by_date_and_its_clips_by_the_numbers_in_their_names()
    {
        _scratch.Write("label.mat", Mat([("label", NdArray.Of(1, 0, -1))]));
        _scratch.Write("2_20140404.mat", Mat([Clip("jl_eeg10", 1), Clip("jl_eeg1", 1), Clip("jl_eeg2", 41)]));
        _scratch.Write("2_20131027.mat", Mat([Clip("jl_eeg1", 1), Clip("jl_eeg2", 1), Clip("jl_eeg3", 1)]));
        AssertReads(
            "seed", 62, ("C3", 25), "2 1: 0 positive, 1 neutral, 2 negative", "2 2: 0 positive, 1 neutral, 21 neutral, 42 negative");
    }

    [Fact]
    public void SEED_IVs_labels_depend_on_the_sessions_folder()
    {
        var clips = Mat([.. Enumerable.Range(1, 24).Select(clip => Clip($"cz_eeg{clip}", 1))]);
        Array.ForEach(["1/1_20160518.mat", "2/1_20161125.mat"], name => _scratch.Write(name, clips));
        AssertReads("seed-iv", 62, ("C3", 25), "1 1: 0 sad, 1 fear, 2 happy, 3 neutral", "1 2: 0 fear, 1 sad, 2 happy, 3 neutral");
    }

    [Fact]
    public void SEED_Vs_clips_are_at_listed_times()
    {
        string[] labels = ["M1", "VEO", .. PresetCatalog.Load("seed-v").Channels.Select(label => label.ToUpperInvariant())];
        _scratch.Write("7_1_20180411.cnt", SampleFiles.Cnt(labels, 10, 1600, (c, _) => c));
        AssertReads("seed-v", 62, ("C3", 27), "7 1: 30 happy, 50 happy, 70 happy, 132 fear");
    }

    private static (string, object) Clip(string name, int seconds) => (name, new NdArray([62, 200 * seconds], index => index[0]));

    /// <param name="expected">For each recording: its person, its part, and its first four cues with their times.</param>
    private void AssertReads(string name, int decoded, (string Label, int Index) channel, params string[] expected)
    {
        var preset = PresetCatalog.Load(name);
        var vocabulary = new CueVocabulary(preset.Classes);
        Assert.Equal(expected, FileSelection.Below(_scratch.Folder, preset).Select(file =>
        {
            var recording = RecordingFile.Open(file, preset);
            Assert.Equal(decoded, recording.Signal.Channels.Count(ChannelChoice.IsEeg));
            Assert.Equal(channel.Index, recording.Samples()[^1][recording.Labels().ToList().IndexOf(channel.Label)], 1e-3);
            var cues = recording.Markers.Where(marker => vocabulary.ClassOf(marker.Text) is not null).Take(4);
            return $"{file.Person} {file.Part}: " +
                string.Join(", ", cues.Select(cue => $"{cue.Time:0.###} {preset.Classes[vocabulary.ClassOf(cue.Text)!.Value]}"));
        }));
    }
}

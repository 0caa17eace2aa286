using OnlineBci.Recordings;
using OnlineBci.Recordings.Mat;
using OnlineBci.Recordings.Presets;
using OnlineBci.Streaming;

namespace OnlineBci.Tests.Recordings;

public sealed class MatTests : IDisposable
{
    private static readonly Preset Epochs = PresetCatalog.Load("bci-iv-2b-epochs");
    private static readonly (string, int[], float[])[] TwoTrials =
        [("data", [2, 3, 2], [.. Enumerable.Range(0, 12).Select(i => (float)i)]), ("label", [2, 1], [2, 1])];

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void Trials_become_separate_pieces_with_their_cues(bool compressed, bool bigEndian)
    {
        var recording = Open(SampleFiles.Mat(TwoTrials, compressed, bigEndian), Epochs);
        Assert.Equal([[0, 2, 4, 1, 3, 5], [6, 8, 10, 7, 9, 11]], recording.ReadSamples().Select(block => block.Values.ToArray()));
        Assert.All(recording.ReadSamples(), block => Assert.True(block.FollowsBreak));
        Assert.Equal([new Marker(0, "right_hand"), new Marker(0.008, "left_hand")], recording.Markers);
    }

    [Fact]
    public void A_continuous_array_may_have_its_channels_first()
    {
        var preset = Epochs with { Array = Epochs.Array! with { Axes = [ArrayAxis.Channel, ArrayAxis.Time], Labels = null } };
        var block = Assert.Single(Open(SampleFiles.Mat([("data", [3, 2], [0, 1, 2, 3, 4, 5])]), preset).ReadSamples());
        Assert.Equal([3f, 4, 5], block[1].ToArray());
    }

    [Fact]
    public void A_file_written_by_MATLAB_reads_as_SciPy_reads_it()
    {
        using var file = File.OpenRead(Outside.Data("formats/mat/test_bdf_eeglab.mat"));
        var data = MatFile.Read(file, _ => true).Single(variable => variable.Shape.Contains(2048));
        Close.To([14660.58203f, 14655.14453f, 14647.05078f], Enumerable.Range(0, 3).Select(n => data.Values![n * data.Shape[0]]), 1e-2);
    }

    [Theory]
    [InlineData("fieldtrip_CNT_raw_v7.mat", "no array of real numbers named 'data'")]
    [InlineData("fieldtrip_CNT_raw_v73.mat", "-v7")]
    public void What_cannot_be_read_is_named(string name, string cause) =>
        Assert.Contains(
            cause, Assert.Throws<InputException>(() => RecordingFile.Open(Outside.Data($"formats/mat/{name}"), Epochs)).Message);

    [Fact]
    public void Without_a_preset_nothing_is_guessed() =>
        Assert.Contains("--dataset", Assert.Throws<InputException>(() => Open(SampleFiles.Mat(TwoTrials), null)).Message);

    [Fact]
    public void Axes_that_do_not_fit_are_refused_with_the_shape() => Assert.Contains(
        "3 x 2 x 2",
        Assert.Throws<InputException>(() => Open(SampleFiles.Mat([("data", [3, 2, 2], new float[12]), TwoTrials[1]]), Epochs)).Message);

    [Fact]
    public void A_mutated_file_is_read_or_refused_and_nothing_else()
    {
        for (var seed = 0; seed < 1500; seed++)
        {
            var mutated = Seeded.Mutate(SampleFiles.Mat(TwoTrials, compressed: seed % 4 == 0), seed);
            Assert.True(Record.Exception(() => Playlist.Join([Open(mutated, Epochs)]).Count()) is null or InputException, $"seed {seed}");
        }
    }

    private IRecording Open(byte[] bytes, Preset? preset) => RecordingFile.Open(_scratch.Write("file.mat", bytes), preset);
}

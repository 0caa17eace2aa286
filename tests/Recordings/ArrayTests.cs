using OnlineBci.Recordings;
using OnlineBci.Recordings.Presets;
using OnlineBci.Streaming;
using static OnlineBci.Recordings.Presets.ArrayAxis;
using static OnlineBci.Tests.Support.Reading;

namespace OnlineBci.Tests.Recordings;

public sealed class ArrayTests : IDisposable
{
    private static readonly ReadOptions Epoched = new() { Axes = [Trial, Channel, Time], RateHz = 10 };
    private static readonly NdArray Trials = new([4, 3, 10], index => 100 * index[1] + 10 * index[0] + index[2]);
    private static readonly float[][] Expected = [.. Enumerable.Range(0, 40).Select(n => (float[])[n, 100 + n, 200 + n])];

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("trials.npy")]
    [InlineData("trials_fortran.npy")]
    [InlineData("trials.npz")]
    [InlineData("trials_packed.npz")]
    [InlineData("trials_v5.mat")]
    [InlineData("trials_v73.mat")]
    [InlineData("trials_2.dat")]
    [InlineData("trials_5.dat")]
    public void Trials_that_other_tools_saved_become_separate_pieces_with_their_cues(string name)
    {
        var hasLabels = !name.EndsWith(".npy", StringComparison.Ordinal);
        var recording = Open(File.ReadAllBytes(Sample(name)), Epoched with { Labels = hasLabels ? "y" : null });
        Assert.Equal(Expected, recording.Samples());
        Assert.Equal([0, 1, 2, 3], recording.Breaks());
        Assert.Equal(hasLabels ? [new(0, "1"), new(1, "2"), new(2, "2"), new Marker(3, "1")] : [], recording.Markers);
    }

    [Fact]
    public void Any_order_of_axes_in_any_storage_gives_the_same_signal()
    {
        int[][] orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
        foreach (var order in orders)
        {
            var array = new NdArray(
                [.. order.Select(axis => Trials.Shape[axis])],
                index => Trials.At([.. Enumerable.Range(0, 3).Select(axis => index[Array.IndexOf(order, axis)])]));
            byte[][] files =
            [
                ArrayFiles.Npy(new([array.Shape[0], 1, .. array.Shape[1..]], index => array.At([index[0], .. index[2..]]))),
                ArrayFiles.Npy(array), ArrayFiles.Gzip(ArrayFiles.Npy(array)), ArrayFiles.Pickle(("x", array)),
                ArrayFiles.Mat([("x", array)]), ArrayFiles.Mat([("x", array)], compressed: true, bigEndian: true),
            ];
            var options = Epoched with { Axes = [.. order.Select(axis => Epoched.Axes![axis])] };
            Assert.All(files, file => Assert.Equal(Expected, Open(file, options).Samples()));
        }
    }

    [Fact]
    public void What_the_file_does_not_say_is_asked_for_by_flag_and_never_guessed()
    {
        var file = ArrayFiles.Npz(("first", Trials), ("second", Trials));
        AssertRefused(() => Open(file, new()), "--variable", "second (4 x 3 x 10)", "--axes trial,channel,time", "--rate");
        AssertRefused(() => Open(file, Epoched with { Variable = "third" }), "'third'", "first (4 x 3 x 10)");
        Assert.Equal(Expected, Open(file, Epoched with { Variable = "second" }).Samples());
    }

    [Fact]
    public void A_rate_beside_the_array_is_used_and_reported()
    {
        var file = ArrayFiles.Mat([("s", new (string, object)[] { ("X", Trials), ("Fs", NdArray.Of(20)) })]);
        var recording = Open(file, Epoched with { RateHz = null });
        Assert.Equal(20, recording.Signal.RateHz);
        Assert.Contains("'s.Fs'", Assert.Single(recording.Warnings));
    }

    [Fact]
    public void Axes_that_do_not_fit_the_labels_are_refused_with_the_shape() => AssertRefused(
        () => Open(File.ReadAllBytes(Sample("trials.npz")), Epoched with { Axes = [Channel, Trial, Time], Labels = "y" }), "4 x 3 x 10");

    [Fact]
    public void Positions_in_seconds_are_refused() => AssertRefused(
        () => Open(
            ArrayFiles.Npz(("X", new([2, 50], _ => 0)), ("y", NdArray.Of(1, 2)), ("at", NdArray.Of(1, 2.5))),
            Epoched with { Axes = [Channel, Time], Labels = "y", Positions = "at" }),
        "samples counted from 1");

    [Theory]
    [InlineData("runs.dat", "posix.system")]
    [InlineData("runs.npy", "pickled objects")]
    public void A_pickle_that_would_run_something_is_refused(string name, string cause)
    {
        AssertRefused(() => RecordingFile.Open(Sample(name), null, Epoched), cause);
        Assert.False(File.Exists("ran"));
    }

    [Theory]
    [InlineData("outside_link.mat")]
    [InlineData("outside_storage.mat")]
    [InlineData("outside_virtual.mat")]
    public void HDF5_cannot_lead_to_another_file(string name)
    {
        // The variable lets the link find its target wherever the tests are built.
        using var lab = new Lab();
        using var inspect = new Cli(lab, ["inspect", Sample(name)], ("HDF5_EXT_PREFIX", Sample("")));
        inspect.Wait().AssertRefused("'X' is kept in another file");
    }

    [Fact]
    public void An_HDF5_header_that_continues_with_itself_is_refused()
    {
        // The root's first message, which stands 112 bytes after MATLAB's 512.
        var bytes = File.ReadAllBytes(Sample("trials_v73.mat"));
        SampleFiles.Bytes<long>(0x10_0010, 112, 24).CopyTo(bytes, 512 + 112);
        AssertRefused(() => Open(bytes, Epoched), "circles");
    }

    [Fact]
    public void A_preset_says_what_the_flags_would()
    {
        var file = ArrayFiles.Mat([("data", new NdArray([2, 3, 2], index => index.Sum())), ("label", NdArray.Of(2, 1))]);
        var recording = RecordingFile.Open(_scratch.Write("any.mat", file), PresetCatalog.Load("bci-iv-2b-epochs"));
        Assert.Equal([new Marker(0, "right_hand"), new Marker(0.008, "left_hand")], recording.Markers);
        Assert.Equal(["C3", "Cz", "C4"], recording.Labels());
    }

    private IRecording Open(byte[] bytes, ReadOptions options) => RecordingFile.Open(_scratch.Write("no-extension", bytes), null, options);
}

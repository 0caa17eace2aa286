using System.Text;
using OnlineBci.Recordings;
using OnlineBci.Streaming;
using static OnlineBci.Tests.Support.Reading;

namespace OnlineBci.Tests.Recordings;

public sealed class BinaryFormatTests : IDisposable
{
    private static readonly byte[] Edf = SampleFiles.Edf(["C3"], 10, 1, (_, n) => n, _ => "");
    private static readonly byte[] Gdf = SampleFiles.Gdf(["EEG", "C3", "EEG", "EEG"], 10, 2, (c, n) => 100 * c + n, [(5, 769)]);
    private static readonly byte[] Mat = ArrayFiles.Mat([("x", new NdArray([2, 3], _ => 0))]);

    private readonly Scratch _scratch = new();

    public static TheoryData<string, byte[]> Absurd => new()
    {
        { "number of signals", Patched(Edf, 252, "9999"u8) },
        { "larger than the limit", Patched(Edf, 256 + 2 * 216, "99999999"u8) },
        { "number of channels", Patched(Gdf, 252, [0xFF, 0xFF]) },
        { "number of samples", Patched(Gdf, 256 + 4 * 216, SampleFiles.Bytes(int.MaxValue)) },
        { "impossible shape", Patched(Mat, 160, SampleFiles.Bytes(int.MaxValue, int.MaxValue)) },
        { "ends too early", Patched(Mat, 132, SampleFiles.Bytes(int.MaxValue)) },
        { "more than the file holds", ArrayFiles.NpyHeader([1_000_000, 1_000_000]) },
        { "NumberOfChannels", Encoding.UTF8.GetBytes(BrainVisionTests.Header().Replace("Channels=2", "Channels=2000000000")) },
        { "it is empty", [] },
        { "git lfs pull", [.. "version https://git-lfs.github.com/spec/v1\nsize 12\n"u8] },
        { "none of the known formats", [0x89, .. "PNG\r\n\u001a\n\0\0\0"u8] },
    };

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Channels_of_one_label_get_unique_names_in_the_files_order()
    {
        var recording = Open(Gdf);
        Assert.Equal(["EEG-0", "C3", "EEG-1", "EEG-2"], recording.Labels());
        Assert.Equal([7, 107, 207, 307], recording.Samples()[7]);
        Assert.Equal([new Marker(0.5, "769")], recording.Markers);
    }

    [Theory]
    [InlineData("single_raw.fif")]
    [InlineData("double_raw.fif.gz")]
    public void FIF_has_its_long_names_and_its_annotations_from_the_first_sample(string name)
    {
        var recording = RecordingFile.Open(Sample(name));
        Assert.Equal(["C3", "a name of over 15 letters", "C4"], recording.Labels());
        Close.To([39e-6f, 139e-6f, 239e-6f], recording.Samples()[^1], 1e-10);
        Assert.Equal([new Marker(1, "a:b;c"), new Marker(2.5, "ü"), new Marker(3, "EDGE boundary")], recording.Markers);
        Assert.Equal((3, "bad"), (recording.Breaks().Single(), recording.Signal.Channels[2].Type));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void Neuroscan_is_read_in_either_width(int width)
    {
        var recording = Open(SampleFiles.Cnt(["C3", "C4"], 10, 20, (c, n) => 100 * c - n, width));
        Close.To([-19f, 81], recording.Samples()[^1], 1e-4);
        Assert.Equal([new Marker(0.9, "5")], recording.Markers);
    }

    [Fact]
    public void A_rate_that_contradicts_the_file_is_refused() =>
        AssertRefused(() => RecordingFile.Open(_scratch.Write("a.edf", Edf), null, new() { RateHz = 250 }), "10 Hz", "--rate");

    [Theory]
    [MemberData(nameof(Absurd))]
    public void An_absurd_header_is_refused_before_anything_is_allocated_for_it(string cause, byte[] bytes)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        AssertRefused(() => Open(bytes), cause);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2_000_000);
    }

    private static byte[] Patched(byte[] original, int position, ReadOnlySpan<byte> patch) =>
        [.. original[..position], .. patch, .. original[(position + patch.Length)..]];

    private IRecording Open(byte[] bytes) => RecordingFile.Open(_scratch.Write("no-extension", bytes));
}

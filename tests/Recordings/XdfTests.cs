using OnlineBci.Recordings;
using OnlineBci.Recordings.Xdf;
using OnlineBci.Streaming.Lsl;
using static OnlineBci.Tests.Support.Reading;

namespace OnlineBci.Tests.Recordings;

public sealed class XdfTests : IDisposable
{
    private static readonly StreamInfo Eeg = new("Amplifier", "EEG", 1, 100, SampleFormat.Float32, "a");
    private static readonly StreamInfo Cues = new("Cues", "Markers", 1, 100, SampleFormat.String, "b");

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    /// <summary>Twenty seconds of jittered EEG, and a cue in every fifth, whose sender's clock may be reset after ten.</summary>
    internal static byte[] Session(bool withReset = false, params StreamInfo[] others)
    {
        using var writer = new XdfWriter(DateTimeOffset.UnixEpoch);
        var (eeg, cues) = (writer.AddStream(Eeg), writer.AddStream(Cues));
        foreach (var (count, other) in others.Index())
        {
            writer.AddSamples(writer.AddStream(other), Chunk.Allocate(other, count));
        }

        for (var second = 0; second < 20; second++)
        {
            var samples = Enumerable.Range(100 * second, 100).ToList();
            writer.AddSamples(eeg, new Chunk(
                [.. samples.Select(n => 50 + n / 100.0 + (n % 4 is 0 or 3 ? 0.002 : -0.002))], samples.Select(n => (float)n).ToArray()));
            var offset = withReset && second >= 10 ? 40 : -1000;
            writer.AddClockOffset(cues, 50 + second - offset, offset);
            writer.AddSamples(
                cues, new Chunk(second % 5 == 0 ? [50.25 + second + second * second / 1000.0 - offset] : [], (string[])["left"]));
            writer.AddBoundary();
        }

        // As another recorder's, which is read by pyxdf's rules.
        var bytes = writer.Bytes.ToArray();
        bytes[bytes.AsSpan().IndexOf("<recorder>"u8) + "<recorder>".Length] = (byte)'_';
        return bytes;
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void EEG_is_dejittered_and_markers_are_not_on_either_side_of_a_clock_reset(bool withReset)
    {
        var recording = Open(Session(withReset));
        Close.To(
            Enumerable.Range(0, 2000).Select(n => n / 100.0), recording.ReadSamples().SelectMany(block => block.Times.ToArray()), 1e-6);
        Close.To([0.25, 5.275, 10.35, 15.475], recording.Markers.Select(marker => marker.Time), 1e-6);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Of_a_file_that_a_crash_cut_off_everything_complete_is_read_with_a_warning(bool isGzipped)
    {
        var bytes = isGzipped ? ArrayFiles.Gzip(Session()) : Session();
        var recording = Open(bytes[..(bytes.Length * 3 / 4)]);
        var values = recording.Samples().Select(sample => sample[0]).ToList();
        Assert.InRange(values.Count, 1300, 1500);
        Assert.Equal(Enumerable.Range(0, values.Count).Select(n => (float)n), values);
        Assert.Contains("cut off", Assert.Single(recording.Warnings));
    }

    [Fact]
    public void Streams_of_no_sample_or_one_load_beside_the_EEG()
    {
        var path = _scratch.Write("a.XDF", Session(false, Eeg with { Name = "Empty" }, Eeg with { Name = "One", Type = "Gaze" }));
        Assert.Equal([2000, 4, 0, 1], RecordingFile.Describe(path).Streams!.Select(stream => stream.SampleCount));
        Assert.Equal(2000, RecordingFile.Open(path).Samples().Count);
        Assert.Single(RecordingFile.Open(path, null, new() { Stream = "One" }).Samples());
    }

    [Fact]
    public void Among_several_EEG_streams_the_user_chooses()
    {
        var bytes = Session(false, Cues with { Name = "Empty" }, Eeg with { Name = "Second" });
        AssertRefused(() => Open(bytes), "'Amplifier' (id 1)", "'Second' (id 4)", "--stream");
        AssertRefused(() => Open(bytes, "Third"), "'Third'", "'Second' (id 4)");
        Assert.Equal((2000, 1), (Open(bytes, "Amplifier").Samples().Count, Open(bytes, "4").Samples().Count));
    }

    private IRecording Open(byte[] bytes, string? stream = null) =>
        RecordingFile.Open(_scratch.Write("no-extension", bytes), null, new() { Stream = stream });
}

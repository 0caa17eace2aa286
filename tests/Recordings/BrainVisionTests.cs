using System.Text;
using OnlineBci.Recordings;
using OnlineBci.Streaming;
using static OnlineBci.Tests.Support.Reading;

namespace OnlineBci.Tests.Recordings;

public sealed class BrainVisionTests : IDisposable
{
    internal const string Markers = """
        Brain Vision Data Exchange Marker File, Version 1.0
        [Marker Infos]
        Mk1=Stimulus,Füße\1 beide,2,1,0
        Mk2=New Segment,,3,1,0
        """;

    private static readonly float[][] Expected = [[0.5f, 4], [1, 5], [1.5f, 6]];

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    internal static string Header(
        string format = "BINARY", string orientation = "MULTIPLEXED", string more = "", string data = "a.eeg") => $"""
        Brain Vision Data Exchange Header File Version 1.0
        [Common Infos]
        DataFile={data}
        MarkerFile=a.vmrk
        DataFormat={format}
        DataOrientation={orientation}
        NumberOfChannels=2
        SamplingInterval=4000
        [Channel Infos]
        Ch1=C3,,0.5,µV
        Ch2=Ö,,,mV
        {more}
        """;

    [Theory]
    [InlineData("utf-8", "a.VHDR")]
    [InlineData("latin1", "A.EEG")]
    public void Either_code_page_is_read_from_any_of_its_files_in_any_letter_case(string encoding, string named)
    {
        _scratch.Write("a.VHDR", Encoding.GetEncoding(encoding).GetBytes(Header()));
        _scratch.Write("A.vmrk", Encoding.GetEncoding(encoding).GetBytes(Markers));
        _scratch.Write("A.EEG", SampleFiles.Bytes<short>(1, 4, 2, 5, 3, 6));
        var recording = RecordingFile.Open(_scratch.PathOf(named));
        Assert.Equal(Expected, recording.Samples());
        Assert.Equal(
            [("C3", 1), ("Ö", 1000)], recording.Signal.Channels.Select(channel => (channel.Label, channel.MicrovoltsPerUnit!.Value)));
        Assert.Equal(new Marker(0.004, "Stimulus/Füße, beide"), recording.Markers[0]);
        Assert.Equal([0.008], recording.Breaks());
    }

    [Fact]
    public void Vectorised_floats_are_read() => Assert.Equal(Expected, Open(
        Header(orientation: "VECTORIZED", more: "[Binary Infos]\nBinaryFormat=IEEE_FLOAT_32"),
        SampleFiles.Bytes(1f, 2, 3, 4, 5, 6)).Samples());

    [Theory]
    [InlineData("MULTIPLEXED", "SkipLines=1", "C3 C4\r\n1 4\r\n2.0  5\r\n3 6\r\n")]
    [InlineData("VECTORIZED", "SkipColumns=1\nDecimalSymbol=,", "C3 1,0 2 3\nC4 4 5 6,0")]
    public void Text_is_read_either_way_round(string orientation, string infos, string data) =>
        Assert.Equal(Expected, Open(Header("ASCII", orientation, $"[ASCII Infos]\n{infos}"), Encoding.ASCII.GetBytes(data)).Samples());

    [Theory]
    [InlineData("../outside.eeg")]
    [InlineData(@"..\outside.eeg")]
    [InlineData("sub/../../outside.eeg")]
    [InlineData(null)]
    public void A_companions_name_cannot_lead_outside_the_folder(string? name)
    {
        var (outside, set) = (_scratch.Write("outside.eeg", new byte[12]), _scratch.PathOf("in/a.set"));
        AssertRefused(() => RecordingFile.Open(_scratch.Write("in/a.vhdr", Header(data: name ?? outside))), "not in its own folder");

        _scratch.Write(
            set, ArrayFiles.Mat([("data", name ?? outside), ("srate", NdArray.Of(9)), ("nbchan", NdArray.Of(1)), ("pnts", NdArray.Of(3))]));
        AssertRefused(() => RecordingFile.Open(set), "not in its own folder");
    }

    private IRecording Open(string header, byte[] data)
    {
        _scratch.Write("a.eeg", data);
        return RecordingFile.Open(_scratch.Write("a.vhdr", header));
    }
}

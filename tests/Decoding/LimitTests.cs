using OnlineBci.Decoding;
using OnlineBci.Streaming;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Tests.Decoding;

public sealed class LimitTests
{
    [Theory]
    [InlineData(257, 250, "1 to 256")]
    [InlineData(3, 50_001, "at most 50000 Hz")]
    public void A_signal_beyond_a_limit_is_refused_by_its_description(int channels, double rateHz, string limit)
    {
        var signal = new SignalInfo("Wide", rateHz, [.. Enumerable.Range(1, channels).Select(c => new ChannelInfo($"E{c}"))]);
        Reading.AssertRefused(() => new Conditioner(signal, new DecoderSettings().Signal), limit);
    }

    [Fact]
    public void A_seventeenth_class_is_refused() =>
        Cli.Run("run", "--classes", string.Join(',', Enumerable.Range(1, 17))).AssertRefused("2 to 16");

    [Fact]
    public void Beyond_a_thousand_people_the_wearer_stays_with_a_warning()
    {
        var session = Transcript.Session(1, 1);
        var names = Enumerable.Range(1, 1001).Select(number => new Marker(0, $"person:P{number}"));
        var transcript = Transcript.Of([session[0], .. names, .. session.Skip(1)]);
        Assert.Contains(transcript.Events<WarningEvent>(), warning => warning.Message.Contains("1000 people", StringComparison.Ordinal));
        Assert.Equal("P1000", transcript.Decisions[^1].Person);
    }
}

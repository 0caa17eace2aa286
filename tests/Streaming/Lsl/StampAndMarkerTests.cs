using OnlineBci.Streaming;
using OnlineBci.Streaming.Lsl;

namespace OnlineBci.Tests.Streaming.Lsl;

public class StampAndMarkerTests
{
    [Fact]
    public void Dejitter_follows_the_true_rate_to_within_a_millisecond_after_an_hour()
    {
        var (dejitterer, jitter) = (new Dejitterer(250), Seeded.Noise(900_000, 1, 0.005));
        var errors = jitter.Select((error, n) => dejitterer.Smooth(1.7e9 + n / 250.05 + error) - (1.7e9 + n / 250.05)).ToList();
        Assert.InRange(errors.TakeLast(10_000).Max(Math.Abs), 0, 0.001);
    }

    [Fact]
    public void Bursts_that_share_a_stamp_become_even_and_never_step_back()
    {
        var dejitterer = new Dejitterer(250);
        var times = Enumerable.Range(0, 10_000).Select(n => dejitterer.Smooth(n / 125 * 0.5)).ToList();
        var steps = times.Zip(times.Skip(1), (a, b) => b - a).ToList();
        Assert.All(steps, step => Assert.InRange(step, 0, 0.1));
        Assert.All(steps.TakeLast(1000), step => Assert.Equal(0.004, step, 0.0003));
    }

    [Theory]
    [InlineData(5)]
    [InlineData(-1000)]
    public void A_gap_or_a_clock_reset_is_kept_and_not_smeared(double jump)
    {
        var dejitterer = new Dejitterer(100);
        var stamps = Enumerable.Range(0, 400).Select(n => 2000 + n / 100.0 + (n >= 200 ? jump : 0)).ToList();
        Close.To(stamps, stamps.Select(dejitterer.Smooth).ToList(), 1e-9);
    }

    [Fact]
    public void Codes_are_markers_and_zero_is_none() => Assert.Equal(
        [new Marker(1, "769"), new Marker(3, "770")],
        new Chunk([1, 2, 3], new[] { 769, 0, 770 }).ToMarkers(new StreamInfo("m", "Markers", 1, 0, SampleFormat.Int32, "")));

    [Fact]
    public void One_hot_channels_stand_for_their_labels() => Assert.Equal(
        [new Marker(1, "right"), new Marker(2, "left")],
        new Chunk([1, 2], new[] { 0, 4.1, -1, 0 })
            .ToMarkers(new StreamInfo("m", "annotations", 2, 0, SampleFormat.Double64, "").WithChannels([new("left"), new("right")])));
}

using MathNet.Numerics.IntegralTransforms;
using Microsoft.Extensions.Time.Testing;
using OnlineBci.Recordings;
using OnlineBci.Recordings.Simulation;
using OnlineBci.Streaming;

namespace OnlineBci.Tests.Recordings;

public class SimulationTests
{
    private const int Fz = 0, C3 = 3, C4 = 5, Pz = 8;
    private static readonly SimulatedPerson Person = new(Scenario.Demo, 1);
    private static readonly List<SampleBlock> Trials = [.. Person.ReadSamples()];

    [Fact]
    public void A_seed_always_gives_the_same_person_and_another_seed_another()
    {
        Assert.Equal(Trials[0].Values.ToArray(), new SimulatedPerson(Scenario.Demo, 1).ReadSamples().First().Values.ToArray());
        Assert.NotEqual(Trials[0].Values.ToArray(), new SimulatedPerson(Scenario.Demo, 2).ReadSamples().First().Values.ToArray());
        Assert.Contains("Simulated", Person.Signal.Name);
    }

    [Theory]
    [InlineData(9, 12)]
    [InlineData(18, 24)]
    public void Imagining_a_hand_lowers_mu_and_beta_over_the_opposite_hemisphere(double low, double high)
    {
        double RightOverLeft(string cue) => Power(C4, low, high, cue) / Power(C3, low, high, cue);
        Assert.True(RightOverLeft("left_hand") < 0.8 * RightOverLeft("right_hand"));
    }

    [Fact]
    public void The_background_falls_with_frequency_and_the_mains_stand_out()
    {
        Assert.InRange(Power(C3, 2, 4) / Power(C3, 30, 40), 5, 40);
        Assert.True(Power(C3, 49.9, 50.1) > 10 * Power(C3, 44, 47));
    }

    [Fact]
    public void Blinks_are_frontal() => Assert.True(Power(Fz, 1, 3) > 2 * Power(Pz, 1, 3));

    [Fact]
    public void A_playlist_joins_timelines_and_breaks_between_recordings()
    {
        var person = new SimulatedPerson(Scenario.Demo with { TrialsPerPerson = 2 }, 1);
        var items = Playlist.Join([person, person]).ToList();
        Assert.Single(items.OfType<SignalInfo>());
        Assert.Equal([1, 6, 11, 16], items.OfType<Marker>().Select(marker => marker.Time));
        Assert.Equal([0, 10], items.OfType<SampleBlock>().Where(block => block.FollowsBreak).Select(block => block.Times.Span[0]));
    }

    [Fact]
    public void The_pacer_releases_each_item_when_it_is_due_and_loses_none()
    {
        var time = new SkippingTime();
        var (start, samples) = (time.GetTimestamp(), 0);
        var timeline = Playlist.Join([new SimulatedPerson(Scenario.Demo with { TrialsPerPerson = 2 }, 1)]);
        foreach (var item in new Pacer(speed: 4, time).Pace(timeline, TestContext.Current.CancellationToken))
        {
            var due = item switch { SampleBlock block => block.Times.Span[^1], Marker marker => marker.Time, _ => 0 };
            Assert.InRange(time.GetElapsedTime(start).TotalSeconds - due / 4, -1e-6, 0.0011);
            samples += (item as SampleBlock)?.Count ?? 0;
        }

        Assert.Equal(2500, samples);
    }

    /// <summary>Mean spectral power in the last 4 s of the trials with a cue.</summary>
    private static double Power(int channel, double low, double high, string? cue = null) =>
        Trials.Where((_, i) => (cue ?? Person.Markers[i].Text) == Person.Markers[i].Text).Average(trial =>
        {
            var spectrum = MathNet.Numerics.Window.Hann(1000)
                .Select((taper, n) => new System.Numerics.Complex(taper * trial[250 + n][channel], 0)).ToArray();
            Fourier.Forward(spectrum);
            return spectrum.Where((_, k) => k / 4.0 >= low && k / 4.0 <= high).Average(bin => bin.Magnitude * bin.Magnitude);
        });

    /// <summary>Jumps to the end of every wait.</summary>
    private sealed class SkippingTime : FakeTimeProvider
    {
        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            var timer = base.CreateTimer(callback, state, dueTime, period);
            Advance(dueTime);
            return timer;
        }
    }
}

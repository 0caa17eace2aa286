using CsCheck;
using OnlineBci.Streaming.Lsl;

namespace OnlineBci.Tests.Streaming.Lsl;

/// <summary>At 250 Hz, with the sample number as the signal.</summary>
public class StampRepairTests
{
    [Fact]
    public void Repeated_samples_are_dropped_however_jittery_the_stamps() =>
        Gen.Select(Gen.Int[1, 2000], Seeded.OneOf(0, 0.01)).ForAll(example =>
    {
        var (jitter, numbers) = (Seeded.Noise(3000, 1, example.Item2), Enumerable.Range(0, 3000).ToList());
        var kept = Kept([.. numbers[..2000], .. numbers[(2000 - example.Item1)..]], n => n / 250.0 + jitter[n / 10]);
        Assert.Equal(numbers, kept.Select(sample => sample.Number));
    });

    [Fact]
    public void A_sample_that_comes_after_its_successors_is_dropped_and_the_rest_keep_their_times()
    {
        var kept = Kept(
            [.. Enumerable.Range(0, 1000), .. Enumerable.Range(1010, 10), .. Enumerable.Range(1000, 10), .. Enumerable.Range(1020, 100)],
            n => n / 250.05);
        Assert.Equal(1110, kept.Count);
        Assert.All(kept, sample => Assert.Equal(sample.Number / 250.05, sample.Time, 1e-4));
    }

    [Fact]
    public void Bursts_that_are_stamped_when_they_are_sent_lose_nothing_and_make_no_gap() => Gen.Int[1, 1000].ForAll(seed =>
    {
        var delays = Seeded.Noise(80, seed, 0.02);
        var kept = Kept(Enumerable.Range(0, 10_000), n => (seed % 2 == 0 ? n : n / 125 * 125) / 250.0 + Math.Abs(delays[n / 125]));
        Assert.Equal(10_000, kept.Count);
        Assert.All(kept.Zip(kept.Skip(1)), pair => Assert.InRange(pair.Second.Time - pair.First.Time, 0, 0.3));
    });

    [Theory]
    [InlineData(0, 0.0001)]
    [InlineData(0.005, 0.01)]
    public void After_half_a_second_of_lost_samples_times_are_soon_right_again(double deviation, double tolerance)
    {
        var jitter = Seeded.Noise(30_000, 1, deviation);
        var kept = Kept([.. Enumerable.Range(0, 20_000), .. Enumerable.Range(20_125, 2000)], n => n / 250.0 + jitter[n]);
        Assert.All(kept[20_400..], sample => Assert.Equal(sample.Number / 250.0, sample.Time, tolerance));
    }

    [Fact]
    public void After_an_hour_at_250_05_Hz_with_jitter_every_sample_has_its_time_within_one_period()
    {
        var jitter = Seeded.Noise(90_000, 1, 0.005);
        var kept = Kept(Enumerable.Range(0, 900_000), n => n / 250.05 + jitter[n / 10]);
        Assert.Equal(900_000, kept.Count);
        Assert.All(kept[^1000..], sample => Assert.Equal(sample.Number / 250.05, sample.Time, 0.002));
    }

    [Fact]
    public void A_clock_reset_is_followed() =>
        Assert.Equal(
            (1999, 2.996),
            Kept(Enumerable.Range(0, 2000), n => n / 250.0 - (n >= 1000 ? 5 : 0)).Select(each => (each.Number, Math.Round(each.Time, 6)))
                .Last());

    private static List<(int Number, double Time)> Kept(IEnumerable<int> numbers, Func<int, double> stampOf)
    {
        var repair = new StampRepair(250);
        return [.. numbers.Select(n =>
            (n, Time: repair.Place(100 + stampOf(n), -100, [n]))).Where(each =>
                each.Time is not null).Select(each => (each.n, each.Time!.Value))];
    }
}

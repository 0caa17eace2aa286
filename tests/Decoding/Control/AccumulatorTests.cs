using CsCheck;
using OnlineBci.Decoding.Control;

namespace OnlineBci.Tests.Decoding.Control;

public class AccumulatorTests
{
    private static readonly ControlSettings Instant = new() { TimeConstantSeconds = 0.001, DwellSeconds = 0.3, RefractorySeconds = 0.5 };

    [Theory]
    [InlineData(0.01)]
    [InlineData(0.04)]
    [InlineData(0.2)]
    public void After_one_time_constant_the_evidence_has_come_63_percent_of_the_way_at_any_rate_of_decisions(double step)
    {
        var accumulator = new Accumulator(new ControlSettings { TimeConstantSeconds = 0.4 }, 2, null, step);
        Enumerable.Range(0, (int)Math.Round(0.4 / step)).ToList().ForEach(_ => accumulator.Add([0, 1]));
        Assert.Equal(0.5 + 0.5 * (1 - 1 / Math.E), accumulator.Evidence[1], 1e-5);
    }

    // One digit a tenth of a second: the probability of right, in tenths.
    [Theory]
    [InlineData("8885888588", "..........")]
    [InlineData("8888887777", "...RRRRRRR")]
    [InlineData("8888688888", "...R.....R")]
    [InlineData("8888111111", "...R.....L")]
    [InlineData("7777777777", "..........")]
    public void A_command_starts_after_the_dwell_outlasts_the_threshold_ends_at_once_and_is_followed_by_a_pause(
        string probabilities, string expected)
    {
        var accumulator = new Accumulator(Instant, 2, null, 0.1);
        Assert.Equal(expected, string.Concat(probabilities.Select(digit =>
        {
            accumulator.Add([1 - (digit - '0') / 10f, (digit - '0') / 10f]);
            return accumulator.Command switch { 0 => 'L', 1 => 'R', _ => '.' };
        })));
    }

    [Fact]
    public void Rest_is_never_a_command()
    {
        var accumulator = new Accumulator(Instant, 3, restClass: 2, 0.1);
        Enumerable.Range(0, 20).ToList().ForEach(_ => accumulator.Add([0, 0, 1]));
        Assert.Equal((null, StopReason.Resting), (accumulator.Command, accumulator.Hesitation));
    }

    [Fact]
    public void No_command_runs_on_weak_evidence_or_follows_another_within_the_refractory_time() =>
        Gen.Select(Gen.Float[0, 1], Gen.Int[1, 30]).Array[1, 40].ForAll(spells =>
        {
            var settings = new ControlSettings();
            var (accumulator, stepsStopped) = (new Accumulator(settings, 2, null, 0.04), 1000);
            foreach (var right in spells.SelectMany(spell => Enumerable.Repeat(spell.Item1, spell.Item2)))
            {
                var before = accumulator.Command;
                accumulator.Add([1 - right, right]);
                if (accumulator.Command is { } command)
                {
                    Assert.InRange(accumulator.Evidence[command], settings.Threshold - (before is null ? 0 : settings.Hysteresis), 1.0001);
                    Assert.True(command == before || 0.04 * stepsStopped >= settings.RefractorySeconds);
                }

                stepsStopped = accumulator.Command is null ? stepsStopped + 1 : 0;
            }
        });
}

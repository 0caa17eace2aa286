using CsCheck;
using MathNet.Numerics;
using OnlineBci.ShiftDetection;

namespace OnlineBci.Tests.ShiftDetection;

public class RunLengthTests
{
    [Fact]
    public void The_posterior_equals_a_sum_over_every_possible_segmentation() =>
        Gen.Select(Gen.Double[-4, 4].Array[1, 10], Gen.Double[0.01, 0.5], Seeded.OneOf(0, 0.05)).ForAll(example =>
        {
            var (series, hazard, outlierRate) = example;
            var posterior = new RunLengthPosterior(hazard, outlierRate, maxRuns: 100);
            Array.ForEach(series, x => posterior.Observe([x], new StudentTRun([0.5], [1.5], tempering: 1)));

            // Bit t − 1 says that observation t starts a run.
            var joint = new double[series.Length + 1];
            for (var changes = 0; changes < 1 << (series.Length - 1); changes++)
            {
                var (weight, start, members) = (1.0, 0, Array.Empty<double>());
                for (var t = 0; t < series.Length; t++)
                {
                    start = t > 0 && (changes >> (t - 1) & 1) == 1 ? t : start;
                    weight *= t == 0 ? 1 : start == t ? hazard : 1 - hazard;
                    members = start == t ? [] : members;
                    var asMember = (1 - outlierRate) * Evidence([.. members, series[t]]) / Evidence(members);
                    var asOutlier = outlierRate * Evidence([series[t]]);
                    weight *= asMember + asOutlier;
                    members = asMember > asOutlier ? [.. members, series[t]] : members;
                }

                joint[series.Length - start] += weight;
            }

            Close.To(joint[1..].Select(weight => weight / joint.Sum()), posterior.Runs.Reverse().Select(run => run.Probability), 1e-9);
        });

    [Fact]
    public void A_change_is_announced_once_and_dated_correctly() => Gen.Select(Gen.Int, Gen.Int[20, 150]).ForAll(example =>
    {
        var (seed, stay) = example;
        var verdicts = Watch(seed, stay + 60, step => step >= stay ? 1 : 0);
        Assert.Equal(stay + 3, verdicts.FindIndex(verdict => verdict.State == ShiftState.Confirmed));
        Assert.Equal(4, Assert.Single(verdicts, verdict => verdict.State == ShiftState.Confirmed).Steps);
        Assert.Equal(ShiftState.Suspected, verdicts[stay + 2].State);
    }, cases: 20);

    [Fact]
    public void Hours_of_one_source_with_brief_artefacts_raise_no_alarm_and_keep_the_posterior_small()
    {
        var detector = new ShiftDetector(new DetectorSettings());
        Assert.DoesNotContain(Watch(1, 5000, step => step % 100 == 99 ? 5 : 0, detector), verdict => verdict.State == ShiftState.Confirmed);
        Assert.InRange(detector.Posterior.Count(), 1, 24);
        Assert.Equal(1, detector.Posterior.Sum(run => run.Probability), 1e-9);
    }

    [Fact]
    public void The_distance_vector_compares_with_the_latest_averages_first()
    {
        var vector = new DistanceVector(window: 2);
        Assert.Null(vector.Next([0, 0]));
        Assert.Null(vector.Next([2, 0]));
        Close.To([Math.Log(2 * 2 + 4 * 4), Math.Log(3 * 3 + 4 * 4)], vector.Next([3, 4])!, 1e-9);
    }

    private static List<ShiftVerdict> Watch(int seed, int steps, Func<int, double> level, ShiftDetector? detector = null)
    {
        detector ??= new ShiftDetector(new DetectorSettings());
        return [.. Seeded.Noise(steps * 20, seed, 0.25).Chunk(20).Select(
            (noise, step) => detector.Observe([.. noise.Select(x => x + level(step))]))];
    }

    /// <summary>The closed-form marginal likelihood of normal data under a normal-inverse-gamma prior (Murphy 2007).</summary>
    private static double Evidence(double[] data)
    {
        const double Mean = 0.5, Kappa = StudentTRun.PriorKappa, Alpha = StudentTRun.PriorAlpha, Beta = Alpha * 1.5;
        var (n, average) = (data.Length, data.DefaultIfEmpty().Average());
        var beta = Beta + data.Sum(x => Math.Pow(x - average, 2)) / 2 + Kappa * n * Math.Pow(average - Mean, 2) / (2 * (Kappa + n));
        return SpecialFunctions.Gamma(Alpha + n / 2.0) / SpecialFunctions.Gamma(Alpha) * Math.Pow(Beta, Alpha) / Math.Pow(
            beta, Alpha + n / 2.0)
            * Math.Sqrt(Kappa / (Kappa + n)) * Math.Pow(2 * Math.PI, -n / 2.0);
    }
}

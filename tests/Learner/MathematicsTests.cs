using MathNet.Numerics.Distributions;
using OnlineBci.Learner;
using OnlineBci.Learner.Ambm;
using OnlineBci.Learner.Training;
using static TorchSharp.torch;

namespace OnlineBci.Tests.Learner;

/// <summary>Each piece of AMBM against an answer that was reached another way.</summary>
public sealed class MathematicsTests
{
    public MathematicsTests() => TorchRuntime.Start();

    [Theory]
    [InlineData(1, true)]
    [InlineData(3, false)]
    public void The_gradients_of_rates_and_weights_equal_autograds(int steps, bool withSecondDerivatives)
    {
        // For one step equation 5 is exact. For more, it treats the inner gradients as constants, and so must autograd.
        using var scope = NewDisposeScope();
        var (start, rates) = (Random(1, 12).requires_grad_(), (Random(2, 12).abs() * 0.1).requires_grad_());
        var (weights, unrolled) = (start, zeros(1));
        var path = new InnerPath(start.detach(), rates.detach());
        var iterate = start.detach();
        for (var step = 0; step < steps; step++)
        {
            weights =
                weights - rates * autograd.grad([Loss(weights, 3)], [weights], retain_graph: true, create_graph: withSecondDerivatives)[0];
            unrolled = unrolled + Loss(weights, 5) / steps;
            iterate = path.Descend(Gradient(iterate, 3));
            path.Record(new MetaGradients(Outer: Gradient(iterate, 5), Memory: Gradient(iterate, 5)));
        }

        var expected = autograd.grad([unrolled], [rates, start]);
        Assert.True(expected[0].abs().max().item<float>() > 0.01);
        Close.To(expected[0].ToFloats(), path.RateGradient.ToFloats(), 1e-5);
        if (!withSecondDerivatives)
        {
            Close.To(expected[1].ToFloats(), path.WeightGradient.ToFloats(), 1e-5);
        }

        static Tensor Loss(Tensor weights, int seed) =>
            (Random(seed, 8, 3).mm(weights[..9].view(3, 3)).tanh().mv(weights[9..]) - Random(seed + 1, 8)).square().mean();

        static Tensor Gradient(Tensor at, int seed) =>
            at.detach().requires_grad_() is var leaf ? autograd.grad([Loss(leaf, seed)], [leaf])[0] : at;
    }

    [Theory]
    [InlineData(RateGrouping.Weight, new[] { 0.032f, 0.029f, 0.05f, 0.01f })]
    [InlineData(RateGrouping.Layer, new[] { 0.031f, 0.031f, 0.01f, 0.01f })]
    public void Agreement_raises_a_rate_and_interference_lowers_it_by_a_clipped_step(RateGrouping grouping, float[] expected)
    {
        using var scope = NewDisposeScope();
        using var rates = new LearnedRates(AmbmSettings.Paper with { InitialRate = 0.03, RateGrouping = grouping }, CPU);
        rates.Cover([2, 2]);
        var path = new InnerPath(zeros(4), rates.Values);
        path.Descend(tensor([1f, 1, 10, 10]));
        path.Record(new MetaGradients(zeros(4), Memory: tensor([2f, -1, 50, -90])));

        rates.Update(path.RateGradient);

        Close.To(expected, rates.Values.ToFloats(), 1e-7);
    }

    [Fact]
    public void A_rate_stays_between_zero_and_ten_times_its_start()
    {
        using var scope = NewDisposeScope();
        using var rates = new LearnedRates(new AmbmSettings { InitialRate = 0.01, RateStep = 1 }, CPU);
        rates.Cover([2]);
        rates.Update(tensor([5f, -5]));
        Close.To([0, 0.1f], rates.Values.ToFloats(), 1e-7);
    }

    [Fact]
    public void InfoNCE_equals_a_value_worked_by_hand()
    {
        // Unit rows (1, 0), (0, 1) against (0.6, 0.8), (0, 1) at r = 0.5 give the similarities 1.2, 0 and 1.6, 2.
        // The mean of −log(1 + e^−1.2) = −0.263282 and −log(1 + e^−0.4) = −0.513015 is −0.388149.
        using var scope = NewDisposeScope();
        Assert.Equal(-0.388149, InfoNce.Of(tensor([2f, 0, 0, 7], [2, 2]), tensor([3f, 4, 0, 0.5f], [2, 2]), 0.5).item<float>(), 1e-6);
    }

    [Fact]
    public void Views_that_tell_nothing_apart_bound_the_information_at_zero()
    {
        using var scope = NewDisposeScope();
        Assert.Equal(0, Math.Log(32) + InfoNce.Of(Random(1, 32, 5), ones(32, 5), 0.07).item<float>(), 1e-5);
    }

    [Fact]
    public void Adam_steps_as_libtorchs_does()
    {
        using var scope = NewDisposeScope();
        var (theirs, ours) = (nn.Parameter(Random(1, 6)), Random(1, 6));
        using var reference = optim.Adam([theirs], lr: 0.1, eps: Adam.Epsilon);
        using var adam = new Adam(CPU);
        for (var step = 0; step < 10; step++)
        {
            reference.zero_grad();
            theirs.pow(4).sum().backward();
            reference.step();
            ours = ours - 0.1 * adam.Direction(4 * ours.pow(3));
        }

        Close.To(theirs.ToFloats(), ours.ToFloats(), 1e-4);
    }

    [Fact]
    public void Every_item_is_equally_likely_to_be_in_the_reservoir()
    {
        const int Items = 50, Capacity = 10, Rounds = 20_000;
        var (random, kept) = (new Random(1), new int[Items]);
        for (var round = 0; round < Rounds; round++)
        {
            var reservoir = new Reservoir<int>(Capacity, random);
            Enumerable.Range(0, Items).ToList().ForEach(reservoir.Offer);
            Assert.Equal(Capacity, reservoir.Items.Distinct().Count());
            reservoir.Items.ToList().ForEach(item => kept[item]++);
        }

        const double Chance = (double)Capacity / Items;
        var statistic = kept.Sum(count => Math.Pow(count - Rounds * Chance, 2) / (Rounds * Chance * (1 - Chance)));
        Assert.InRange(ChiSquared.CDF(Items - 1, statistic), 0.001, 0.999);
    }

    private static Tensor Random(int seed, params long[] shape) => tensor(Seeded.Noise((int)shape.Aggregate((a, b) => a * b), seed), shape);
}

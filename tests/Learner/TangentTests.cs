using OnlineBci.Learner.Inference;
using OnlineBci.Learner.Tangent;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Tests.Learner;

public class TangentTests
{
    [Fact]
    public void Dual_ascent_reaches_the_point_where_the_penalised_likelihood_is_flat()
    {
        const float Variance = 2;
        var samples = Seeded.Noise(40 * 5, 1).Chunk(5).Select((features, i) => new DualSample(features, i % 3, 3)).ToList();
        var weights = new LinearWeights(3, 5);
        for (var pass = 0; pass < 400; pass++)
        {
            samples.ForEach(sample => weights.Add(sample.Ascend(weights.Logits(sample.Features), Variance), sample.Features, Variance));
        }

        // W / v = Σ (y − p) ⊗ x, read off one feature at a time.
        foreach (var d in Enumerable.Range(0, 5))
        {
            var slope = Enumerable.Range(0, 3).Select(k => samples.Sum(sample =>
                ((sample.Class == k
                    ? 1
                    : 0) - MathF.Exp(Probability.LogSoftmax(weights.Logits(sample.Features))[k])) * sample.Features[d]));
            Close.To(slope, weights.Logits([.. Enumerable.Range(0, 5).Select(i => i == d ? 1 / Variance : 0)]), 1e-3);
        }
    }

    [Fact]
    public void With_no_asymmetry_a_mirrored_window_gets_the_mirrored_answer()
    {
        var expert = new TangentExpert(new ExpertSettings { SharedAsymmetry = 0 }, Lessons.Task, 1);
        Enumerable.Range(0, 5).ToList().ForEach(number => expert.Learn(Lessons.Make(number)));
        var window = Lessons.Make(9).Windows[0];
        var swapped = new Segment(2, [.. window[1], .. window[0]]);
        var even = Lessons.Someone(2) with
        {
            Alignment = new Alignment(new(Whitens: true, 1, Lessons.Someone(2).Alignment.Bank))
                .Add(Segment.Join([window, swapped])),
        };

        var (straight, mirrored) = (expert.Snapshot().Logits(window, even), expert.Snapshot().Logits(swapped, even));

        Assert.True(straight[1] - straight[0] > 0.1);
        Assert.Equal(straight[1] - straight[0], mirrored[0] - mirrored[1], 0.25 * (straight[1] - straight[0]));
    }

    [Fact]
    public void Forgetting_the_only_person_takes_all_they_taught_out_of_the_shared_weights()
    {
        var expert = new TangentExpert(new ExpertSettings { Physiology = 0 }, Lessons.Task, 1);
        Enumerable.Range(0, 20).ToList().ForEach(number => expert.Learn(Lessons.Make(number)));
        Assert.True(expert.Snapshot().Logits(Lessons.Make(50).Windows[0], Lessons.Someone(2))[0] > 0.1);
        expert.Forget(1);
        Close.To([0, 0], expert.Snapshot().Logits(Lessons.Make(50).Windows[0], Lessons.Someone(2)), 1e-4);
    }

    [Fact]
    public void Before_any_trial_less_mu_at_C4_speaks_for_the_left_hand_and_other_tasks_get_no_prior()
    {
        var bank = new FilterBank(125, [0, 1], [new Band(8, 13)]);
        Close.To([MathF.Sqrt(0.5f), -MathF.Sqrt(0.5f)], Physiology.Prior(Lessons.Task, bank, 1).Logits([0, 0, -1]), 1e-6);
        Assert.Equal([0, 0], Physiology.Prior(Lessons.Task with { Classes = ["calm", "tense"] }, bank, 1).Logits([0, 0, -1]));
    }

    [Fact]
    public void The_blend_drops_a_model_that_knows_nothing_and_calibrates_the_other()
    {
        // The second model's logit is half of the true one.
        var (blend, random, noise) = (new Blend(), new Random(1), Seeded.Noise(2000, 1, 2));
        foreach (var pair in noise.Chunk(2))
        {
            blend.Add([[0, pair[0]]], [[0, pair[1] / 2]], random.NextDouble() < 1 / (1 + Math.Exp(-pair[1])) ? 1 : 0);
        }

        Assert.InRange(blend.Weights.First, 0, 0.12);
        Assert.InRange(blend.Weights.Second, 1.6, 2.4);
    }
}

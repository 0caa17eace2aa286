using OnlineBci.Learner;
using OnlineBci.Learner.Ambm;
using OnlineBci.Learner.Training;
using static TorchSharp.torch;

namespace OnlineBci.Tests.Learner;

public class AmbmTests
{
    [Theory]
    [InlineData("ambm", 30)]
    [InlineData("ambm-paper", 100)]
    public void It_starts_undecided_learns_and_moves_its_rates(string name, int trials)
    {
        using var learner = Lessons.Create(name);
        var untrained = learner.Snapshot();
        learner.Teach(trials);

        Assert.InRange(learner.Snapshot().Accuracy(), 0.9, 1);
        Assert.InRange(learner.Snapshot().RateDrift, 1e-7, 9);
        Close.To([MathF.Log(0.5f), MathF.Log(0.5f)], untrained.Answer(), 1e-6);
    }

    [Fact]
    public void The_papers_settings_are_those_it_states()
    {
        var paper = AmbmSettings.Paper;
        Assert.Equal(
            (200, 6, 1e-3, 20, HeadLayout.Latest, 0),
            (paper.MemorySize, paper.KeptHeads, paper.RateStep, paper.RateClip, paper.Heads, paper.AdamRate));
    }

    [Fact]
    public void A_newcomer_starts_from_what_others_taught()
    {
        using var learner = Create(new AmbmSettings());
        learner.Teach(30, person: 1);
        Assert.InRange(learner.Snapshot().Accuracy(person: 2), 0.9, 1);
    }

    [Fact]
    public void Own_heads_keep_two_people_who_contradict_each_other()
    {
        using var learner = Create(new AmbmSettings());
        learner.Teach(30, person: 1);
        learner.Teach(80, person: 2, mirrored: true);
        Assert.InRange(learner.Snapshot().Accuracy(person: 1), 0.9, 1);
        Assert.InRange(learner.Snapshot().Accuracy(person: 2, mirrored: true), 0.9, 1);
    }

    [Fact]
    public void A_seed_gives_one_result_and_every_term_changes_it()
    {
        AmbmSettings on = new();
        AmbmSettings[] variants =
            [
                on,
                on,
                on with { BaseInformation = 0 },
                on with { MetaInformation = 0 },
                on with { RateStep = 0 },
                on with { MemorySize = 0 },
                on with { InnerSteps = 2 },
            ];
        var answers = Array.ConvertAll(variants, settings =>
        {
            using var learner = Create(settings);
            learner.Teach(4, person: 1);
            learner.Teach(4, person: 2);
            return learner.Snapshot().Answer(person: 2)[0];
        });
        Assert.Equal(answers[0], answers[1]);
        Assert.Distinct(answers[1..]);
    }

    [Fact]
    public void The_papers_heads_start_as_copies_and_only_the_last_k_stay_frozen_behind()
    {
        TorchRuntime.Start();
        using var scope = NewDisposeScope();
        using var heads = new LatestHeads(new HeadShape(3, 2, CPU), kept: 2, new Random(1));
        var features = ones(1, 3);
        for (var person = 1; person <= 5; person++)
        {
            heads.Select(person);
            var gradient =
                autograd.grad([heads.CurrentView(features).sum() + (heads.EarlierViews(features)?.sum() ?? zeros(1)[0])], [heads.Table])[0];
            Assert.Equal(18 * 4, gradient.sum().item<float>());
            Tensors.Unflatten((heads.Table + gradient).view(-1), [heads.Table]);
        }

        Assert.Equal([20, 16, 12], heads.EarlierViews(features)!.unbind()
            .Prepend(heads.CurrentView(features)).Select(view => view[0, 0].item<float>()));
    }

    [Theory]
    [InlineData("ambm")]
    [InlineData("ambm-paper")]
    [InlineData("meta-mir-gmed")]
    [InlineData("hal")]
    public void The_number_of_live_tensors_stays_flat(string name)
    {
        using var learner = Lessons.Create(name);
        using var workspace = new OnlineBci.Learner.Inference.Workspace();
        var counts = Enumerable.Range(1, 6).Select(person =>
        {
            learner.Teach(8, person);
            learner.Snapshot().LogProbabilities(Lessons.Make(0).Windows, Lessons.Someone(person), workspace);
            return TorchSharp.DisposeScopeManager.Statistics.TensorStatistics.ThreadTotalLiveCount;
        }).ToList();
        Assert.Single(counts.Distinct());
    }

    [Fact]
    public void The_number_of_live_tensors_is_the_same_after_10000_steps()
    {
        using var learner = Create(new AmbmSettings { BatchSize = 2, Episodes = 10 });
        var counts = Enumerable.Range(0, 1000).Select(trial =>
        {
            learner.Learn(Lessons.Make(trial, person: 1 + trial / 100));
            learner.Save(new OnlineBci.Learner.Storage.Archive());
            learner.Snapshot();
            return TorchSharp.DisposeScopeManager.Statistics.TensorStatistics.ThreadTotalLiveCount;
        }).ToList();
        Assert.Single(counts.Distinct());
    }

    private static AmbmLearner Create(AmbmSettings settings) => new(settings, Lessons.Task, seed: 1);
}

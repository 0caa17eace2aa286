using OnlineBci.Learner;
using OnlineBci.Learner.Ambm;
using OnlineBci.Learner.Baselines;
using OnlineBci.Learner.Storage;
using OnlineBci.Learner.Training;
using OnlineBci.Streaming.Signal;
using static TorchSharp.torch;

namespace OnlineBci.Tests.Learner;

/// <summary>What all learners must do, and what sets each baseline apart.</summary>
public class LearnerTests
{
    public static TheoryData<string> Quick => [.. Learners.All.Select(profile => profile.Name).Where(name => name != "ambm-paper")];

    [Theory]
    [MemberData(nameof(Quick))]
    public void Every_learner_learns_and_goes_on_after_a_merge_and_a_forgetting(string name)
    {
        using var learner = Lessons.Create(name);
        Close.To([MathF.Log(0.5f), MathF.Log(0.5f)], learner.Snapshot().Answer(), 1e-6);
        Enumerable.Range(1, 3).ToList().ForEach(person => learner.Teach(8, person));
        learner.Merge(2, into: 1);
        learner.Merge(3, into: 9);
        learner.Forget(9);
        learner.Teach(8, person: 4);
        learner.Consolidate();

        Assert.InRange(learner.Snapshot().Accuracy(person: 1), 0.85, 1);
        Assert.InRange(learner.Snapshot().Accuracy(person: 4), 0.85, 1);
    }

    [Theory]
    [MemberData(nameof(Quick))]
    [InlineData("ambm-paper")]
    public void A_learner_that_is_saved_and_restored_answers_and_goes_on_learning_exactly_as_it_would_have(string name)
    {
        using var original = Lessons.Create(name);
        Enumerable.Range(1, 3).ToList().ForEach(person => original.Teach(7, person));
        original.Forget(2);
        var archive = new Archive();
        original.Save(archive);
        var answer = original.Snapshot().Answer(person: 3);
        GoOn(original);

        using var restored = Lessons.Create(name);
        restored.Restore(ArchiveFileTests.Read(ArchiveFileTests.Write(archive)));
        Assert.Equal(answer, restored.Snapshot().Answer(person: 3));
        GoOn(restored);
        Assert.All([1, 3, 4, 5], person => Assert.Equal(original.Snapshot().Answer(person), restored.Snapshot().Answer(person)));

        static void GoOn(ILearner learner)
        {
            learner.Teach(3, person: 3);
            learner.Teach(6, person: 4);
            learner.Merge(3, into: 1);
            learner.Consolidate();
        }
    }

    [Fact]
    public void No_two_learners_are_the_same() => Assert.Distinct(Quick.Select(name =>
    {
        using var learner = Lessons.Create(name);
        Enumerable.Range(1, 3).ToList().ForEach(person => learner.Teach(6, person));
        learner.Consolidate();
        return learner.Snapshot().Answer(person: 3)[1];
    }));

    [Fact]
    public void Hurried_lessons_teach_without_what_is_remembered()
    {
        static float[] Answer(Retrieval retrieval)
        {
            using var learner = new AmbmLearner(new AmbmSettings { Retrieval = retrieval }, Lessons.Task, seed: 1);
            Enumerable.Range(0, 12).ToList().ForEach(number => learner.Learn(Lessons.Make(number) with { IsHurried = true }));
            Assert.InRange(learner.Snapshot().Accuracy(), 0.85, 1);
            return learner.Snapshot().Answer();
        }

        Assert.Equal(Answer(Retrieval.Uniform), Answer(Retrieval.Interfered));
    }

    [Fact]
    public void Someone_who_is_forgotten_is_answered_like_a_stranger()
    {
        using var learner = Lessons.Create("ambm");
        learner.Teach(10, person: 1);
        learner.Teach(10, person: 2, mirrored: true);
        Assert.NotEqual(learner.Snapshot().Answer(person: 77), learner.Snapshot().Answer(person: 2));
        learner.Forget(2);
        Assert.Equal(learner.Snapshot().Answer(person: 77), learner.Snapshot().Answer(person: 2));
    }

    [Fact]
    public void Replay_retains_what_sequential_training_forgets()
    {
        static double Retained(int memorySize) => Enumerable.Range(1, 3).Average(seed =>
        {
            using var learner = new ReplayLearner(new AmbmSettings { MemorySize = memorySize }, Lessons.Task, seed);
            learner.Teach(8, person: 1);
            learner.Teach(150, person: 2, mirrored: true);
            return learner.Snapshot().Accuracy(person: 1);
        });

        Assert.InRange(Retained(memorySize: 0), 0, 0.8);
        Assert.InRange(Retained(memorySize: 2000), 0.9, 1);
    }

    [Fact]
    public void AGEM_removes_only_the_part_of_a_gradient_that_conflicts()
    {
        TorchRuntime.Start();
        using var scope = NewDisposeScope();
        Assert.Equal([0, 3], AgemLearner.Project(tensor([-1f, 3]), tensor([2f, 0])).ToFloats());
        Assert.Equal([1, 3], AgemLearner.Project(tensor([1f, 3]), tensor([2f, 0])).ToFloats());
    }

    [Fact]
    public void Balanced_recall_gives_a_rare_person_an_equal_share_and_forgetting_erases_their_samples()
    {
        var memory = new ReplayMemory(new AmbmSettings { Retrieval = Retrieval.Balanced }, null!, new Random(1));
        Enumerable.Range(0, 1000).ToList().ForEach(i => memory.Offer(new Example(Segment.Zeros(1, 1), i % 2, i < 20 ? 1 : 2)));
        Assert.Equal([8, 8, 8, 8], memory.Recall(null!).CountBy(example => (example.Person, example.Class)).Select(group => group.Value));
        memory.Reassign(1, heir: null);
        Assert.Equal(980, memory.Examples.Count);
        Assert.All(memory.Examples, example => Assert.Equal(2, example.Person));
    }
}

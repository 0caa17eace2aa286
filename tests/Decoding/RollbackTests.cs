using OnlineBci.Decoding;
using OnlineBci.Learner;
using OnlineBci.Learner.Storage;
using OnlineBci.Streaming;
using OnlineBci.Streaming.Signal;
using OnlineBci.Tests.Learner;

namespace OnlineBci.Tests.Decoding;

public class RollbackTests
{
    private readonly List<DecoderEvent> _events = [];

    [Theory]
    [InlineData("ambm", "")]
    [InlineData("er", "the loss is not finite")]
    [InlineData("ambm", "exception")]
    public void A_lesson_that_fails_is_reported_and_leaves_no_trace(string learner, string cause)
    {
        using var reference = new LearningStage(() => Lessons.Create(learner), null, Pace.LockStep, _events.Add);
        using var stage = new LearningStage(
            () => new Faulty(Lessons.Create(learner), failingLesson: cause == "exception" ? 99 : -1), null, Pace.LockStep, _events.Add);
        var bad = Lessons.Make(99, person: 99);
        foreach (var number in Enumerable.Range(0, 10))
        {
            if (number == 5)
            {
                stage.Teach(
                    cause == "exception"
                        ? bad
                        : bad with { Windows = [.. bad.Windows.Select(_ => new Segment(2, [.. Enumerable.Repeat(float.NaN, 128)]))] });
            }

            Array.ForEach([reference, stage], each => each.Teach(Lessons.Make(number)));
        }

        var rollback = Assert.IsType<RollbackEvent>(Assert.Single(_events));
        Assert.Contains(cause, rollback.Cause);
        Assert.Equal((true, 1), (rollback.Recovered, stage.Rollbacks));
        Assert.Equal(reference.Model.Answer(), stage.Model.Answer());
    }

    [Fact]
    public void If_not_even_the_checkpoint_can_be_restored_the_last_model_goes_on_deciding()
    {
        var created = 0;
        using var stage = new LearningStage(
            () => created++ == 0 ? new Faulty(Lessons.Create("ambm"), 99) : throw new IOException(), null, Pace.LockStep, _events.Add);
        stage.Teach(Lessons.Make(1));
        var answer = stage.Model.Answer();
        stage.Teach(Lessons.Make(2, person: 99));
        stage.Teach(Lessons.Make(3));

        Assert.False(Assert.IsType<RollbackEvent>(Assert.Single(_events)).Recovered);
        Assert.Equal(answer, stage.Model.Answer());
        Assert.Throws<InputException>(() => stage.Change(learner => learner.Forget(1)));
    }

    /// <summary>It fails after it has changed its weights.</summary>
    private sealed class Faulty(ILearner inner, int failingLesson) : ILearner
    {
        public void Learn(Lesson lesson)
        {
            inner.Learn(lesson);
            if (lesson.Person.Number == failingLesson)
            {
                throw new InvalidOperationException("an exception");
            }
        }

        public IModel Snapshot() => inner.Snapshot();

        public void Forget(int person) => inner.Forget(person);

        public void Merge(int person, int into) => inner.Merge(person, into);

        public void Save(Archive archive) => inner.Save(archive);

        public void Restore(Archive archive) => inner.Restore(archive);

        public void Dispose() => inner.Dispose();
    }
}

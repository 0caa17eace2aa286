using OnlineBci.Benchmarks.Peers;
using OnlineBci.Learner.Ambm;

namespace OnlineBci.Benchmarks;

internal static class EpisodeRows
{
    /// <summary>Both have today's settings, and learn the same trials of 8 people in turn, with one episode for each.</summary>
    public static IEnumerable<Row> Measure()
    {
        var (trained, settings) = (new Trained(), new AmbmSettings());
        var lessons = Enumerable.Range(1, 8)
            .SelectMany(number => trained.Lessons.Select(lesson => lesson with { Person = lesson.Person with { Number = number } }))
            .ToArray();
        var first = new FirstLearner().Start(trained.Setup.Task.Shape, settings, lessons);
        using var learner = new AmbmLearner(settings, trained.Setup.Task, seed: 1);

        var (ours, theirs) = (0, 0);
        var times = Timing.Compare(40, 32, () => learner.Learn(lessons[ours++ % lessons.Length]), () => first(theirs++ % lessons.Length));
        return [new Row("One AMBM episode", times[0], "Its first version", times[1], 1 / 2.0)];
    }
}

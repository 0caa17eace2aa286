using OnlineBci.Learner;
using OnlineBci.Learner.Inference;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Tests.Learner;

/// <summary>A toy task: noise, with a 10 Hz rhythm on one of two channels.</summary>
internal static class Lessons
{
    public static readonly LearningTask Task =
        new(new ModelShape(Channels: 2, Samples: 64, RateHz: 125, Classes: 2), ["C3", "C4"], ["left_hand", "right_hand"]);

    private static readonly Alignment Alignment = Enumerable.Range(0, 50).Aggregate(
        new Alignment(new AlignmentRule(Whitens: true, MemoryBlocks: 50, new FilterBank(125, [0, 1], Band.Classic))),
        (alignment, seed) => alignment.Add(new Segment(2, Seeded.Noise(250, seed, 1.4))));

    public static Person Someone(int number) => new(number, Alignment);

    public static ILearner Create(string name) => Learners.All.Single(profile => profile.Name == name).Create(Task, seed: 1);

    /// <param name="mirrored">The rhythm means the opposite, which only a head of one's own can learn.</param>
    public static Lesson Make(int number, int person = 1, bool mirrored = false)
    {
        var windows = Seeded.Noise(8 * 2 * 64, number).Chunk(2 * 64).Select(values => new Segment(2, values)).ToArray();
        foreach (var (w, window) in windows.Index())
        {
            for (var t = 0; t < 64; t++)
            {
                window[number % 2][t] += 2 * MathF.Sin(2 * MathF.PI * 10 * t / 125 + number + w);
            }
        }

        return new Lesson(windows, (number + (mirrored ? 1 : 0)) % 2, Someone(person));
    }

    public static void Teach(this ILearner learner, int trials, int person = 1, bool mirrored = false) =>
        Enumerable.Range(1000 * person, trials).ToList().ForEach(number => learner.Learn(Make(number, person, mirrored)));

    public static double Accuracy(this IModel model, int person = 1, bool mirrored = false)
    {
        using var workspace = new Workspace();
        return Enumerable.Range(0, 20).Select(number => Make(number, person, mirrored)).Average(lesson =>
            model.LogProbabilities(lesson.Windows, lesson.Person, workspace).Average(
                window => window[lesson.Class] > window[1 - lesson.Class] ? 1.0 : 0));
    }

    public static float[] Answer(this IModel model, int person = 1)
    {
        using var workspace = new Workspace();
        return model.LogProbabilities(Make(0).Windows, Someone(person), workspace)[0];
    }
}

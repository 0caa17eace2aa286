using OnlineBci.Learner.Storage;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Learner.Tangent;

/// <summary>
/// The left hand's pattern is about the mirror image of the right hand's, so every trial also says something about the other class.
/// This swaps the hemispheres in tangent features, and the two hands in a vector over classes.
/// </summary>
internal sealed class Mirror
{
    private readonly int?[] _features;
    private readonly int[] _classes;

    private Mirror(int?[] features, int[] classes) => (_features, _classes) = (features, classes);

    /// <summary>Null unless the classes include both hands and the labels show electrodes on both sides.</summary>
    public static Mirror? For(LearningTask task, FilterBank bank)
    {
        var opposites = Montage.Opposites([.. bank.Channels.Select(channel => task.Channels[channel])]);
        if (task.MirroredClasses() is not { } classes || opposites.Index().All(channel => (channel.Item ?? channel.Index) == channel.Index))
        {
            return null;
        }

        var entries = TangentFeatures.Entries(opposites.Length).Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var features =
            from band in Enumerable.Range(0, bank.Bands.Count)
            from entry in entries.Keys
            select (opposites[entry.Row], opposites[entry.Column]) is (int a, int b)
                ? band * entries.Count + entries[(Math.Min(a, b), Math.Max(a, b))]
                : (int?)null;
        return new Mirror([.. features], classes);
    }

    /// <summary>Null if none was saved.</summary>
    public static Mirror? Restore(Archive archive, LearningTask task, int features) =>
        archive.Has("opposites") && task.MirroredClasses() is { } classes
            ? new Mirror(
                Array.ConvertAll(archive.Indices("opposites", features + 1, features), i => i < features ? i : (int?)null), classes)
            : null;

    public void Save(Archive archive) => archive.Put("opposites", Array.ConvertAll(_features, opposite => opposite ?? _features.Length));

    /// <summary>
    /// Adds a sample's share to weights whose prior variance is <paramref name="variance"/> along mirror images and
    /// <paramref name="asymmetry"/>² times that across them. Features that have no opposite get the whole variance.
    /// </summary>
    public void Add(LinearWeights weights, float[] step, float[] features, float variance, float asymmetry)
    {
        var shared = (1 - asymmetry * asymmetry) / 2;
        var (straight, swapped) = (new float[features.Length], new float[features.Length]);
        for (var i = 0; i < features.Length; i++)
        {
            (straight[i], swapped[i]) = _features[i] is { } opposite
                ? ((1 - shared) * features[i], shared * features[opposite])
                : (features[i], 0);
        }

        weights.Add(step, straight, variance);
        weights.Add(Array.ConvertAll(_classes, k => step[k]), swapped, variance);
    }
}

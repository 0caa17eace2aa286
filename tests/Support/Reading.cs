using OnlineBci.Recordings;
using OnlineBci.Streaming;

namespace OnlineBci.Tests.Support;

internal static class Reading
{
    /// <summary>A file that other tools wrote; see make_samples.py.</summary>
    public static string Sample(string name) => Path.Combine(AppContext.BaseDirectory, "Recordings", "Samples", name);

    /// <summary>Every sample, with a value for each channel.</summary>
    public static List<float[]> Samples(this IRecording recording) =>
        [.. recording.ReadSamples().SelectMany(block => block.Values.ToArray().Chunk(block.Channels))];

    public static IEnumerable<string> Labels(this IRecording recording) => recording.Signal.Channels.Select(channel => channel.Label);

    public static IEnumerable<double> Breaks(this IRecording recording) =>
        recording.ReadSamples().Where(block => block.FollowsBreak).Select(block => block.Times.Span[0]);

    public static void AssertRefused(Func<object> open, params string[] words)
    {
        var message = Assert.Throws<InputException>(open).Message;
        Assert.All(words, word => Assert.Contains(word, message));
    }
}

using OnlineBci.Streaming;

namespace OnlineBci.Tests.Support;

/// <summary>Ways to alter what a source delivers.</summary>
internal static class Signals
{
    /// <param name="change">From the time, the channel and the value to the new value.</param>
    public static List<SourceItem> Altered(this IEnumerable<SourceItem> items, Func<double, int, float, double> change) =>
    [
        .. items.Select(item => item is SampleBlock block
            ? block with
            {
                Values = block.Values.ToArray()
                    .Select((value, i) => (float)change(block.Times.Span[i / block.Channels], i % block.Channels, value)).ToArray(),
            }
            : item),
    ];

    /// <summary>The blocks and markers that start in a span of time, as a session of their own.</summary>
    public static List<SourceItem> Between(this IEnumerable<SourceItem> items, double from, double to = double.MaxValue) =>
    [
        .. items.Where(item => item switch { SampleBlock block => block.Times.Span[0], Marker marker => marker.Time, _ => from } is var time
            && time >= from && time < to),
    ];
}

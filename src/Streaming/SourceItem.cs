namespace OnlineBci.Streaming;

/// <summary>What a source of EEG delivers, whether it is an amplifier, a recording or the simulator.</summary>
public abstract record SourceItem;

/// <summary>Describes the samples that follow it.</summary>
public sealed record SignalInfo(string Name, double RateHz, IReadOnlyList<ChannelInfo> Channels) : SourceItem
{
    public bool HasLayoutOf(SignalInfo other) => RateHz == other.RateHz && Channels.SequenceEqual(other.Channels);
}

/// <summary>A cue or any other note, on the same clock as the samples.</summary>
public sealed record Marker(double Time, string Text) : SourceItem;

/// <summary>Consecutive samples, each with its time in seconds. The channels of one sample are adjacent in the values.</summary>
/// <param name="FollowsBreak">These samples do not continue the ones before, so no filter or window may join them.</param>
public sealed record SampleBlock(ReadOnlyMemory<double> Times, ReadOnlyMemory<float> Values, bool FollowsBreak = false)
    : SourceItem
{
    public int Count => Times.Length;

    public int Channels => Count == 0 ? 0 : Values.Length / Count;

    public ReadOnlySpan<float> this[int sample] => Values.Span.Slice(sample * Channels, Channels);

    public SampleBlock Slice(int start, int count) =>
        new(Times.Slice(start, count), Values.Slice(start * Channels, count * Channels), FollowsBreak && start == 0);

    /// <summary>Evenly spaced samples. Times are computed from the index, so that rounding does not add up.</summary>
    public static SampleBlock Regular(float[] values, int channels, double rateHz, long firstIndex = 0, double origin = 0)
    {
        var times = new double[values.Length / channels];
        for (var i = 0; i < times.Length; i++)
        {
            times[i] = origin + (firstIndex + i) / rateHz;
        }

        return new SampleBlock(times, values);
    }
}

using OnlineBci.Streaming;

namespace OnlineBci.Recordings;

/// <summary>One stream of a file that has several.</summary>
public sealed record StreamSummary(
    long StreamId, string Name, string Type, int ChannelCount, double SamplingRate, string Format, long SampleCount);

/// <summary>A stretch of a recording that is one trial.</summary>
/// <param name="Index">Its place among the file's trials, some of which may not be read.</param>
internal sealed record TrialSpan(int Index, double Start, double End, string? Label);

/// <summary>What a reader has found in a file. It holds no file open between reads.</summary>
/// <param name="Read">Opens the file again, and yields its samples.</param>
public sealed record FileRecording(string Format, SignalInfo Signal, double Seconds, Func<IEnumerable<SampleBlock>> Read) : IRecording
{
    public IReadOnlyList<Marker> Markers { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>What must be said before it can be decoded, each with the flag that says it. It can be looked at all the same.</summary>
    public IReadOnlyList<string> Lacks { get; init; } = [];

    /// <summary>If not, its rate is 1, and its times count samples.</summary>
    public bool HasRate { get; init; } = true;

    /// <summary>Each channel's own rate, if they differ. A slower channel's values are held until its next sample.</summary>
    public IReadOnlyList<double>? ChannelRates { get; init; }

    public IReadOnlyList<StreamSummary>? Streams { get; init; }

    /// <summary>Its header promises more than it holds.</summary>
    public bool IsCutOff { get; init; }

    /// <summary>Of the flags that only some formats need, those that mean something to it.</summary>
    internal IReadOnlyList<string> HeededFlags { get; init; } = [];

    /// <summary>Where it is cut into trials. Their labels are not yet among the markers.</summary>
    internal IReadOnlyList<TrialSpan> Trials { get; init; } = [];

    public IEnumerable<SampleBlock> ReadSamples() => Read();

    /// <summary>For a file of events or of descriptions alone.</summary>
    internal static FileRecording WithoutSignal(string format, IReadOnlyList<ChannelInfo> channels, double? rateHz = null) =>
        new(format, new SignalInfo("", rateHz ?? 1, channels), 0, () => [])
        {
            HasRate = rateHz is not null,
            Lacks = ["it holds no signal. Name the file with the EEG."],
        };

    /// <summary>For evenly spaced samples without a gap. With no rate, that is what it lacks.</summary>
    /// <param name="read">Yields any number of samples at a time, with the channels of one sample adjacent.</param>
    internal static FileRecording Regular(
        string format, IReadOnlyList<ChannelInfo> channels, double? rateHz, long samples, Func<IEnumerable<float[]>> read)
    {
        var rate = rateHz ?? 1;
        return new(format, new SignalInfo("", rate, channels), samples / rate, Blocks)
        {
            HasRate = rateHz is not null,
            Lacks = samples == 0 ? ["it holds no samples. Copy or download it again."]
                : rateHz is null ? ["it does not say its sampling rate. Give it with --rate HZ, or name a preset with --dataset."]
                : [],
        };

        IEnumerable<SampleBlock> Blocks()
        {
            var first = 0L;
            foreach (var values in read().Where(values => values.Length > 0))
            {
                yield return SampleBlock.Regular(values, channels.Count, rate, first);
                first += values.Length / channels.Count;
            }
        }
    }

    /// <summary>The samples at or after these times do not continue the ones before.</summary>
    internal FileRecording WithBreaks(IEnumerable<double> times)
    {
        double[] breaks = [.. times.Select(time => time - 0.25 / Signal.RateHz).Order()];
        return breaks.Length == 0 ? this : this with { Read = Broken };

        IEnumerable<SampleBlock> Broken()
        {
            var next = 0;
            foreach (var whole in Read())
            {
                var (start, followsBreak) = (0, whole.FollowsBreak);
                for (var i = 0; i < whole.Count; i++)
                {
                    for (; next < breaks.Length && whole.Times.Span[i] >= breaks[next]; next++, (start, followsBreak) = (i, true))
                    {
                        if (i > start)
                        {
                            yield return whole.Slice(start, i - start) with { FollowsBreak = followsBreak };
                        }
                    }
                }

                yield return whole.Slice(start, whole.Count - start) with { FollowsBreak = followsBreak };
            }
        }
    }

    internal FileRecording Warn(params IEnumerable<string?> warnings) =>
        this with { Warnings = [.. Warnings, .. warnings.OfType<string>()] };

    internal FileRecording WithChannels(IEnumerable<ChannelInfo> channels) =>
        this with { Signal = Signal with { Channels = [.. channels] } };
}

using CsCheck;
using OnlineBci.Decoding;
using OnlineBci.Streaming;
using static OnlineBci.Tests.Decoding.Transcript;

namespace OnlineBci.Tests.Decoding;

/// <summary>On simulated people, so these test behaviour and claim no accuracy.</summary>
public class EngineTests
{
    private static readonly List<SourceItem> Short = Session(6, 1);
    private static readonly Lazy<Transcript> Reference = new(() => Of(Short));

    [Fact]
    public void Decisions_come_every_40_ms_from_the_first_full_window_on_and_sum_to_one()
    {
        var decisions = Reference.Value.Decisions;
        Close.To(Enumerable.Range(0, 711).Select(i => 1.592 + 0.04 * i), decisions.Select(decision => decision.Time), 1e-9);
        Assert.All(decisions, decision => Assert.Equal(1, decision.Probabilities.Sum(), 1e-5));
    }

    [Fact]
    public void Chunking_changes_no_probability() => Gen.Int[1, 700].ForAll(size => Assert.Equal(
        Reference.Value.Probabilities,
        Of(Short.SelectMany(item => item is SampleBlock block
            ? Enumerable.Range(0, (block.Count + size - 1) / size).Select(
                i => block.Slice(i * size, Math.Min(size, block.Count - i * size)))
            : (IEnumerable<SourceItem>)[item])).Probabilities),
        cases: 4);

    [Fact]
    public void A_trials_label_changes_nothing_before_the_trial_has_ended()
    {
        var cue = Short.OfType<Marker>().ElementAt(4);
        var other = Of(Short.Select(item => item == cue ? cue with { Text = cue.Text == "left_hand" ? "right_hand" : "left_hand" } : item));

        var firstDifference =
            other.Decisions.Zip(Reference.Value.Decisions).First(pair => pair.First.Probabilities[0] != pair.Second.Probabilities[0]);
        Assert.InRange(firstDifference.First.Time - cue.Time, 3.48, 6.55);
        Assert.Equal(Reference.Value.Events<TrialEvent>()[4].Probabilities, other.Events<TrialEvent>()[4].Probabilities);
    }

    [Fact]
    public void Volts_without_a_unit_give_the_same_decisions()
    {
        var volts = Of(Short.Select(item => item switch
        {
            SignalInfo signal => signal with { Channels = [.. signal.Channels.Select(channel => channel with { Unit = "" })] },
            SampleBlock block => block with { Values = Array.ConvertAll(block.Values.ToArray(), value => value * 1e-6f) },
            _ => item,
        }));
        Close.To(Reference.Value.Probabilities, volts.Probabilities, 0.01);
        Assert.True(Assert.Single(volts.Events<SignalEvent>()).UnitAssumed);
    }

    [Theory]
    [InlineData(float.NaN)]
    [InlineData(0)]
    [InlineData(1e9f)]
    public void Spans_of_nonsense_leave_everything_finite_and_decoding_resumes(float value)
    {
        var spoiled = Of(Short.Select(item => item is SampleBlock block && block.Times.Span[0] is 0 or 10
            ? block with { Values = Enumerable.Repeat(value, block.Values.Length).ToArray() }
            : item));
        Assert.All(spoiled.Probabilities, probability => Assert.InRange(probability, 0, 1));
        Assert.InRange(spoiled.Decisions[^1].Time, 29.9, 30);
    }

    [Fact]
    public void A_later_signal_is_matched_by_label_and_one_that_lacks_a_channel_is_named_and_skipped()
    {
        var signal = (SignalInfo)Short[0];
        var reordered = signal with
        {
            RateHz = 500,
            Channels = [.. signal.Channels.Reverse()
            .Select(channel => new ChannelInfo($"EEG {channel.Label}-Ref"))]
        };
        var transcript = Of(
        [
            .. Short,
            signal with { Channels = [.. signal.Channels.Skip(1)] },
            SampleBlock.Regular(Seeded.Noise(8 * 1000, 1), 8, 250, origin: 40),
            reordered,
            SampleBlock.Regular(Seeded.Noise(9 * 1000, 1), 9, 500, origin: 50),
        ]);
        Assert.Contains("no channel Fz", Assert.Single(transcript.Events<WarningEvent>()).Message);
        Assert.Equal("EEG Fz-Ref", transcript.Events<SignalEvent>()[1].Channels[0]);
        Assert.Equal(11, transcript.Decisions.Count(decision => decision.Time > 30));
    }

    [Fact]
    public void An_unknown_marker_is_shown_once() => Assert.Equal(
        "blink", Assert.Single(Of([Short[0], new Marker(0, "blink"), new Marker(1, "blink")]).Events<UnknownMarkerEvent>()).Marker);

    [Fact]
    public void In_real_time_the_stages_still_see_every_trial() =>
        Assert.Equal(6, Of(Short, pace: Pace.RealTime).Events<TrialEvent>().Count);
}

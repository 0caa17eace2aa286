using OnlineBci.Decoding;
using OnlineBci.Recordings;
using OnlineBci.Recordings.Presets;
using OnlineBci.Streaming;
using OnlineBci.Streaming.Signal.Quality;
using static OnlineBci.Tests.Decoding.Calibrated;

namespace OnlineBci.Tests.Decoding;

/// <summary>What goes wrong with the signal in a lab, done to a calibrated simulated person and to real EEG.</summary>
public class SignalFaultTests
{
    private const int C3 = 3;

    private static readonly Lazy<Transcript> Clean = new(() => Drive(Sequel));

    public static TheoryData<string, FaultKind> Faults => new()
    {
        { "not a number", FaultKind.NotANumber },
        { "railed", FaultKind.Flat },
        { "zero", FaultKind.Flat },
        { "shorted", FaultKind.Flat },
        { "humming", FaultKind.Loose },
        { "floating", FaultKind.Artefact },
        { "clench", FaultKind.Muscle },
    };

    [Theory]
    [MemberData(nameof(Faults))]
    public void A_fault_stops_commands_and_learning_names_its_channel_and_decoding_resumes(string fault, FaultKind kind)
    {
        // It starts while a command runs, and all but a clench last longer than it takes to accept a new normal.
        var (from, to) = (169.2, fault == "clench" ? 172 : 189.0);
        var transcript = Drive(Spoil(Sequel, fault, C3, from, to));

        Assert.NotEmpty(transcript.Moving(from - 0.2, from));
        Assert.Empty(transcript.Moving(from + SecondsToNotice(fault), to + 1.6));
        Assert.Contains(transcript.Events<QualityEvent>(), quality => quality.Channels.Contains("C3"));
        Assert.Contains(transcript.Events<QualityEvent>(), quality => quality.Fault == kind);
        Assert.DoesNotContain(
            transcript.Events<TrialEvent>(), trial => trial.Time + 3.5 > from + SecondsToNotice(fault) && trial.Time + 0.5 < to);
        Assert.All(transcript.Probabilities, probability => Assert.InRange(probability, 0, 1));
        Assert.InRange(transcript.Moving(to)[0].Time, to, to + 10);
        Assert.Empty(transcript.Events<ShiftEvent>());
        Assert.Empty(transcript.Events<RollbackEvent>());
    }

    [Theory]
    [MemberData(nameof(Faults))]
    public void The_same_faults_are_found_in_real_EEG_which_has_none_of_its_own(string fault, FaultKind kind)
    {
        var recording = RecordingFile.Open(Outside.Data("eegmmidb/S002/S002R04.edf"), PresetCatalog.Load("physionet-left-right"));
        var settings = new DecoderSettings { Timing = new TimingSettings { DecisionSeconds = 10 } };
        var events = Transcript.Of(Spoil(Playlist.Join([recording]).Between(0, 40), fault, 8, 30, 33), settings).Events<QualityEvent>();

        Assert.InRange(events[0].Time, 29.98, 30 + SecondsToNotice(fault));
        Assert.Contains(events, quality => quality.Fault == kind && quality.Channels.Contains("C3"));
        Assert.True(events[^1].Good);
    }

    [Fact]
    public void An_electrode_that_is_off_from_the_start_is_named_and_nothing_is_learned()
    {
        var transcript = Transcript.Of(Spoil(Sequel, "floating", C3, 0, 1000), Quick);
        Assert.Equal(["C3"], transcript.Events<QualityEvent>()[0].Channels);
        Assert.Empty(transcript.Events<TrialEvent>());
    }

    [Fact]
    public void Another_gain_on_every_channel_becomes_the_new_normal()
    {
        var events = Drive(Sequel.Altered((time, _, value) => time < 170 ? value : value / 40)).Events<QualityEvent>();
        Assert.Equal([false, true], events.Select(quality => quality.Good).Distinct());
        Assert.InRange(events[^1].Time, 178, 181);
    }

    [Theory]
    [InlineData(50_000, 0, 0)]
    [InlineData(0, 50, 300)]
    [InlineData(50_000, 60, 300)]
    public void An_offset_and_hum_give_the_same_decisions_after_warm_up_and_no_shift(double offset, double hz, double microvolts)
    {
        var transcript = Drive(
            Sequel.Altered((time, c, value) => value + offset + microvolts * (1 + c % 3) * Math.Sin(2 * Math.PI * hz * time)));
        Close.To(AfterWarmUp(Clean.Value), AfterWarmUp(transcript), 0.03);
        Assert.Empty(transcript.Events<ShiftEvent>());
        Assert.DoesNotContain(transcript.Events<QualityEvent>(), quality => quality.Time > Start + 5);

        static IEnumerable<float> AfterWarmUp(Transcript transcript) =>
            transcript.Decisions.Where(decision => decision.Time > Start + 5).Select(decision => decision.Probabilities[0]);
    }

    [Theory]
    [InlineData("average reference")]
    [InlineData("duplicated channel")]
    public void A_singular_covariance_costs_hardly_any_accuracy(string kind)
    {
        var singular = Session.Select(item => item is SampleBlock block
            ? block with
            {
                Values = block.Values.ToArray().Chunk(block.Channels).SelectMany(sample => kind == "average reference"
                    ? sample.Select(value => value - sample.Average())
                    : [.. sample[..^1], sample[C3]]).ToArray(),
            }
            : item);
        var transcript = Transcript.Of(singular, Quick with { Timing = new TimingSettings { DecisionSeconds = 1 } });

        Assert.All(transcript.Probabilities, probability => Assert.InRange(probability, 0, 1));
        Assert.InRange(Accuracy(transcript), Accuracy(Clean.Value) - 0.05, 1);

        static double Accuracy(Transcript transcript) =>
            transcript.Events<TrialEvent>().TakeLast(12).Average(trial => trial.WindowAccuracy);
    }

    [Fact]
    public void Other_sensors_are_left_out_and_named_and_change_no_decision()
    {
        string[] others = ["Sample Counter", "Accel X", "EOG left", "TRIGGER"];
        var transcript = Transcript.Of(
            Session.Between(0, 30).Select(item => item switch
            {
                SignalInfo signal => signal with { Channels = [.. others.Select(label => new ChannelInfo(label)), .. signal.Channels] },
                SampleBlock block => block with
                {
                    Values = block.Values.ToArray().Chunk(block.Channels)
                        .SelectMany((sample, n) => (float[])[n, 1, 900 * sample[0], 0, .. sample]).ToArray(),
                },
                _ => item,
            }),
            Quick);
        Assert.Equal(others, transcript.Events<SignalEvent>()[0].LeftOut);
        Assert.Equal(Transcript.Of(Session.Between(0, 30), Quick).Probabilities, transcript.Probabilities);
    }

    [Fact]
    public void Another_rate_order_and_spelling_give_the_same_decisions()
    {
        var transcript = Drive(Sequel.Select(item => item switch
        {
            SignalInfo signal => signal with
            {
                RateHz = 500,
                Channels = [.. signal.Channels.Reverse().Select((channel, c) => channel with
                {
                    Label = new[] { $"{channel.Label}..", $"EEG {channel.Label}-Ref", channel.Label.ToLowerInvariant() }[c % 3],
                })],
            },
            SampleBlock block => SampleBlock.Regular(
                [.. block.Values.ToArray().Chunk(9).SelectMany(sample => sample.Reverse().Concat(sample.Reverse()))], 9, 500,
                origin: block.Times.Span[0]),
            _ => item,
        }));
        Assert.InRange(Clean.Value.Probabilities.Zip(transcript.Probabilities, (a, b) => Math.Abs(a - b)).Average(), 0, 0.01);
        Assert.Equal(12, transcript.Events<TrialEvent>().Count);
    }

    [Fact]
    public void A_stretch_that_is_sent_again_teaches_nothing_twice_but_a_clock_reset_goes_on_teaching()
    {
        Assert.Equal(4, Drive([.. Sequel.Between(Start, 170), .. Sequel.Between(155, 170).Skip(1)]).Events<TrialEvent>().Count);

        var reset = Sequel.Between(170).Skip(1).Select(item => item is SampleBlock block
            ? block with { Times = Array.ConvertAll(block.Times.ToArray(), time => time - 20) }
            : (SourceItem)((Marker)item with { Time = ((Marker)item).Time - 20 })).ToList();
        Assert.InRange(Drive([.. Sequel.Between(Start, 170), .. reset]).Events<TrialEvent>().Count, 11, 12);
    }

    [Fact]
    public void EEG_in_Unix_time_with_cues_on_the_LSL_clock_names_the_offset_and_teaches_nothing()
    {
        var transcript = Drive(Sequel.Select(item =>
            item is SampleBlock block ? block with { Times = Array.ConvertAll(block.Times.ToArray(), time => time + 1.7e9) } : item));
        Assert.Matches(@"stamped (16999999|17000000)\d\d\.\d s behind the EEG", transcript.Events<WarningEvent>()[0].Message);
        Assert.Empty(transcript.Events<TrialEvent>());
    }

    // A signal that fades, and does not stick, shows only once the filters have stopped ringing.
    private static double SecondsToNotice(string fault) => fault == "shorted" ? 0.5 : 0.25;

    private static List<SourceItem> Spoil(IEnumerable<SourceItem> items, string fault, int channel, double from, double to)
    {
        var (noise, next) = (Seeded.Noise(1 << 16, 1), 0);
        return items.Altered((time, c, value) => time < from || time >= to || (c != channel && fault != "clench") ? value : fault switch
        {
            "not a number" => double.NaN,
            "railed" => 187_500,
            "zero" => 0,
            "shorted" => 0.1 * noise[next++ % noise.Length],
            "humming" => value + 5000 * Math.Sin(2 * Math.PI * 50 * time),
            "floating" => 800 * Math.Sin(2 * Math.PI * 7 * time) + 20 * noise[next++ % noise.Length],
            _ => value + 40 * (noise[next++ % noise.Length] - noise[(next + noise.Length - 10) % noise.Length])
                + 60 * Math.Sin(2 * Math.PI * 31 * time),
        });
    }
}

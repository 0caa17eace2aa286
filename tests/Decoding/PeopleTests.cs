using OnlineBci.Decoding;
using OnlineBci.Decoding.People;
using OnlineBci.Streaming;
using OnlineBci.Streaming.Signal;
using static OnlineBci.Tests.Decoding.Transcript;

namespace OnlineBci.Tests.Decoding;

public class PeopleTests
{
    private static readonly DecoderSettings Quick = new() { Timing = new TimingSettings { DecisionSeconds = 1 } };

    [Fact]
    public void A_change_of_person_is_noticed_without_any_cue()
    {
        var transcript = Of(Session(12, 1, 2, 3).Where(item => item is not Marker), Quick);
        Assert.Equal([("person-1", "person-2"), ("person-2", "person-3")], transcript.Events<ShiftEvent>().Select(shift => (shift.Previous, shift.Person)));
        Close.To([60, 120], transcript.Events<ShiftEvent>().Select(shift => shift.Time - shift.DelaySeconds), 0.1);
        Assert.Equal("person-3", transcript.Decisions[^1].Person);
    }

    [Fact]
    public void The_papers_latent_distances_notice_a_stark_change()
    {
        var settings = Quick with { Shift = new ShiftSettings { Observation = ShiftObservation.Latent } };
        var louder = Session(60, 1).Select(item => item is SampleBlock block && block.Times.Span[0] >= 210
            ? block with { Values = block.Values.ToArray().Select((value, i) => value * (i % 9 < 4 ? 10 : 1)).ToArray() }
            : item);
        Assert.InRange(Of(louder.Where(item => item is not Marker), settings).Events<ShiftEvent>()[0].Time, 210, 240);
    }

    [Fact]
    public void Detection_can_be_switched_off() =>
        Assert.Empty(Of(Session(8, 1, 2), Quick with { Shift = new ShiftSettings { Observation = ShiftObservation.Off } }).Events<ShiftEvent>());

    [Fact]
    public void A_given_name_overrides_detection_but_the_shift_is_still_reported()
    {
        var transcript = Of(Session(8, 1, 2), Quick with { Person = "first" });
        Assert.Equal("first", Assert.Single(transcript.Events<ShiftEvent>()).Person);
        Assert.All(transcript.Decisions, decision => Assert.Equal("first", decision.Person));
    }

    [Fact]
    public void Person_markers_switch_heads_at_their_time_and_bring_known_people_back()
    {
        var transcript = Of([new Marker(0, "person:A"), new Marker(30, "Person: B"), new Marker(60, "person:a"), .. Session(6, 1, 2, 1)], Quick);
        Assert.Equal([("A", false), ("B", false), ("A", true)], transcript.Events<PersonEvent>().Select(person => (person.Person, person.Known)));
        Assert.Equal("AAAAAABBBBBBAAAAAA", string.Concat(transcript.Events<TrialEvent>().Select(trial => trial.Person)));
        Assert.Empty(transcript.Events<ShiftEvent>());
    }

    [Fact]
    public void Alignment_whitens_and_shrugs_off_an_artefact()
    {
        var mix = new SpatialFilter(MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.DenseOfArray(new double[,] { { 30, 10 }, { 5, 12 } }));
        var alignment = Enumerable.Range(1, 100).Aggregate(
            Alignment.Of(mix.Apply(new Segment(2, Seeded.Noise(250, 0))), whitens: true),
            (sofar, seed) => sofar.Add(seed == 50 ? new Segment(2, Seeded.Noise(250, seed, 5000)) : mix.Apply(new Segment(2, Seeded.Noise(250, seed)))));
        Close.To([1, 0, 0, 1], Covariance.Of(alignment.Apply(mix.Apply(new Segment(2, Seeded.Noise(40_000, 1))))).Enumerate(), 0.15);
    }
}

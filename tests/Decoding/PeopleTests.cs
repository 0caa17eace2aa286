using OnlineBci.Decoding;
using OnlineBci.Decoding.People;
using OnlineBci.Streaming;
using static OnlineBci.Tests.Decoding.Transcript;

namespace OnlineBci.Tests.Decoding;

public class PeopleTests
{
    private static readonly DecoderSettings Quick = new() { Timing = new TimingSettings { DecisionSeconds = 1 } };

    [Fact]
    public void A_change_of_person_is_noticed_without_any_cue()
    {
        var transcript = Of(Session(12, 1, 2, 3).Where(item => item is not Marker), Quick);
        Assert.Equal([("person-1", "person-2"), ("person-2", "person-3")], transcript.Events<ShiftEvent>()
            .Select(shift => (shift.Previous, shift.Person)));
        Close.To([60, 120], transcript.Events<ShiftEvent>().Select(shift => shift.Time - shift.DelaySeconds), 0.1);
        Assert.Equal("person-3", transcript.Decisions[^1].Person);
    }

    [Fact]
    public void The_papers_latent_distances_notice_a_stark_change()
    {
        var settings = Quick with { Shift = new ShiftSettings { Observation = ShiftObservation.Latent, Recognise = false } };
        var louder = Session(60, 1).Select(item => item is SampleBlock block && block.Times.Span[0] >= 210
            ? block with { Values = block.Values.ToArray().Select((value, i) => value * (i % 9 < 4 ? 5 : 0.5f)).ToArray() }
            : item);
        Assert.InRange(Of(louder.Where(item => item is not Marker), settings).Events<ShiftEvent>()[0].Time, 210, 240);
    }

    [Fact]
    public void Detection_can_be_switched_off() =>
        Assert.Empty(
            Of(Session(8, 1, 2), Quick with { Shift = new ShiftSettings { Observation = ShiftObservation.Off } }).Events<ShiftEvent>());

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
        var transcript =
            Of([new Marker(0, "person:A"), new Marker(30, "Person: B"), new Marker(60, "person:a"), .. Session(6, 1, 2, 1)], Quick);
        Assert.Equal(
            [("A", false), ("B", false), ("A", true)], transcript.Events<PersonEvent>().Select(person => (person.Person, person.Known)));
        Assert.Equal("AAAAAABBBBBBAAAAAA", string.Concat(transcript.Events<TrialEvent>().Select(trial => trial.Person)));
        Assert.Empty(transcript.Events<ShiftEvent>());
    }

    [Fact]
    public void Someone_who_returns_is_recognised_and_decoded_without_any_cue()
    {
        var session = Session(24, 1, 2, 1);
        var transcript = Of(session.Where(item => item is not Marker { Time: > 240 }), Quick);

        Assert.Equal([("person-1", false), ("person-2", false), ("person-1", true)], transcript.Events<PersonEvent>()
            .Select(each => (each.Person, each.Known)));
        var right = session.OfType<Marker>().Where(cue => cue.Time > 255).Count(cue =>
            transcript.Decisions.First(decision => decision.Time > cue.Time + 2.5).Probabilities[cue.Text == "left_hand" ? 0 : 1] > 0.5);
        Assert.InRange(right, 17, 21);
    }

    [Fact]
    public void Without_recognition_every_shift_is_a_new_person() =>
        Assert.Equal(
            "person-3", Of(Session(10, 1, 2, 1), Quick with { Shift = new ShiftSettings { Recognise = false } }).Decisions[^1].Person);

    [Fact]
    public void A_cap_that_sits_a_little_differently_is_no_new_person()
    {
        var refitted =
            Session(160, 1).Where(item => item is not Marker).Select(item => item is SampleBlock block && block.Times.Span[0] >= 300
            ? block with { Values = block.Values.ToArray().Select((value, i) => value * (i % 9 < 5 ? 1.22f : 1)).ToArray() }
            : item);
        var transcript = Of(refitted, Quick);
        Assert.NotEmpty(transcript.Events<RefitEvent>());
        Assert.Empty(transcript.Events<ShiftEvent>());
    }

    [Fact]
    public void Trials_between_a_change_and_its_detection_are_learned_as_the_newcomers()
    {
        var transcript = new Transcript();
        using var engine = new DecodingEngine(Quick, Pace.LockStep, transcript);
        Session(12, 1, 2).ForEach(engine.Process);
        engine.Freeze();

        Assert.Equal("person-1", transcript.Events<TrialEvent>()[13].Person);
        Assert.Equal([new("person-1", 12, false), new("person-2", 12, true)], engine.ListPeople());
    }

    [Fact]
    public void A_stranger_who_is_named_a_moment_after_the_change_leaves_no_double()
    {
        using var engine = new DecodingEngine(Quick, Pace.LockStep, new Transcript());
        var session = Session(12, 1, 2).FindAll(item => item is not Marker { Time: > 60 and < 80 });
        session.Insert(session.FindIndex(item => item is Marker { Time: > 80 }), new Marker(80, "person:B"));
        session.ForEach(engine.Process);
        Assert.Equal(["person-1", "B"], engine.ListPeople().Select(person => person.Name));
    }

    [Fact]
    public void People_can_be_renamed_and_merged_and_one_who_is_forgotten_comes_back_a_stranger()
    {
        var transcript = new Transcript();
        var session = Session(12, 1, 2, 3, 1).ToLookup(
            item => item is SampleBlock block ? block.Times.Span[0] >= 180 : item is Marker { Time: >= 180 });
        using var engine = new DecodingEngine(Quick, Pace.LockStep, transcript);
        session[false].ToList().ForEach(engine.Process);

        engine.Rename("PERSON-2", "B");
        engine.Merge("person-3", "B");
        engine.Forget("person-1");

        Assert.Equal([new PersonInfo("B", 24, true)], engine.ListPeople());
        Assert.Contains("Nobody is called 'person-1'", Assert.Throws<InputException>(() => engine.Forget("person-1")).Message);
        session[true].ToList().ForEach(engine.Process);
        engine.Freeze();
        Assert.False(transcript.Events<PersonEvent>()[^1].Known);
        Assert.Equal([24, 12], engine.ListPeople().Select(person => person.Trials));
    }
}

using OnlineBci.Decoding;
using OnlineBci.Decoding.Control;
using OnlineBci.Recordings;
using OnlineBci.Recordings.Simulation;
using OnlineBci.Streaming;
using static OnlineBci.Tests.Decoding.Calibrated;

namespace OnlineBci.Tests.Decoding;

/// <summary>Who gets commands out of the engine. On simulated people, so these claim no accuracy.</summary>
public class DrivingTests
{
    [Fact]
    public void A_calibrated_person_gets_the_cued_commands_once_armed_and_none_otherwise()
    {
        var transcript = Drive(Sequel);
        var cues = Sequel.OfType<Marker>().Skip(1).ToList();
        Assert.InRange(
            cues.Count(cue => transcript.Moving(cue.Time + 3, cue.Time + 3.5).Any(each => each.Command.Name == cue.Text)), 10, 11);
        Assert.Equal(Command.Stop, transcript.Commands[^1]);
        Assert.Empty(Transcript.Of(Sequel, Quick, saved: State).Commands);
    }

    [Fact]
    public void Nobody_drives_before_20_trials_and_nobody_whose_cues_mean_nothing_ever_does()
    {
        Assert.InRange(Transcript.Of(Session, Quick, armed: true).Moving()[0].Time, 99.5, 110);

        var random = new Random(1);
        var guessing = Transcript.Of(
            Session.Select(item => item is Marker cue ? cue with { Text = Quick.Classes[random.Next(2)] } : item), Quick, armed: true);
        Assert.Empty(guessing.Commands);
        Assert.Contains(guessing.Events<GateEvent>(), gate => gate.Reasons is [{ Reason: StopReason.LowAccuracy }]);
    }

    [Fact]
    public void A_change_of_person_stops_at_the_first_step_that_shows_it_and_then_disarms()
    {
        var other = new SimulatedPerson(Scenario.Demo with { TrialsPerPerson = 6 }, 2);
        var transcript = Drive([.. Sequel, .. Playlist.Join([other], origin: Person.Seconds).Skip(1)]);

        Assert.Empty(transcript.Moving(Person.Seconds + 3));
        Assert.Contains(transcript.Events<GateEvent>(), gate => gate.Reasons is [{ Reason: StopReason.PersonInDoubt }]);
        Assert.Equal(new ArmedEvent(false, "the person under the cap has changed"), transcript.Events<ArmedEvent>()[1]);
    }

    [Fact]
    public void Someone_else_after_a_restart_never_gets_a_command_and_is_a_new_person()
    {
        var transcript = Drive(Transcript.Session(6, 2));
        Assert.Empty(transcript.Commands);
        Assert.Equal(("person-1", "person-2"), transcript.Events<ShiftEvent>().Select(shift => (shift.Previous, shift.Person)).Single());
    }

    [Fact]
    public void A_stranger_under_a_given_name_neither_drives_nor_becomes_that_person()
    {
        List<SourceItem> stranger = [.. Transcript.Session(30, 2).Where(item => item is not Marker)];
        var output = new Transcript();
        using var engine = new DecodingEngine(Quick with { Person = "person-1" }, Pace.LockStep, output, State);
        stranger.ForEach(item =>
        {
            engine.Control.Arm("test");
            engine.Process(item);
        });
        Assert.Empty(output.Commands);
        Assert.Contains("not like that of person-1", Assert.Single(engine.Control.Status().Reasons).Detail);

        var after = engine.Save();
        Assert.Empty(Transcript.Of(stranger.Between(0, 40), Quick, saved: after, armed: true).Commands);
        Assert.Empty(Transcript.Of(stranger.Between(0, 40), Quick with { Person = "person-1" }, saved: after, armed: true).Commands);
        Assert.NotEmpty(Transcript.Of(Sequel, Quick, saved: after, armed: true).Moving());
    }

    [Fact]
    public void Someone_whose_name_is_disputed_drives_once_their_own_trials_have_shown_it()
    {
        var output = new Transcript();
        using var engine = new DecodingEngine(Quick with { Person = "person-1" }, Pace.LockStep, output, State);
        foreach (var item in Playlist.Join([new SimulatedPerson(Scenario.Demo with { TrialsPerPerson = 36, Desynchronisation = 0.7 }, 2)]))
        {
            engine.Control.Arm("test");
            engine.Process(item);
        }

        Assert.InRange(output.Moving()[0].Time, 100, 160);
    }

    [Fact]
    public void A_recording_that_is_learned_again_does_not_count_as_calibration()
    {
        var again = Transcript.Of(Session.Between(0, 75), Quick, saved: Transcript.Of(Session.Between(0, 75), Quick).State, armed: true);
        Assert.Empty(again.Commands);
        Assert.Contains("learned before", Assert.Single(again.Events<WarningEvent>()).Message);
    }

    [Fact]
    public void After_a_long_gap_commands_wait_until_the_person_has_been_checked()
    {
        var transcript = Drive([.. Sequel.Between(Start, 170), .. Sequel.Between(180).Skip(1)]);
        Assert.Equal(
            StopReason.PersonUnchecked, transcript.Events<GateEvent>().Last(gate => gate.State == GateState.Held).Reasons.Single().Reason);
        Assert.InRange(transcript.Moving(170)[0].Time, 183, 190);
    }

    [Fact]
    public void A_marker_that_names_someone_else_disarms_and_no_marker_arms()
    {
        string[] wishes = ["arm", "armed", """{"type": "armed", "armed": true}""", "person:", "person:../../x", "person:person-1"];
        var transcript = Drive([.. wishes.Select(text => new Marker(170, text)), .. Sequel]);
        Assert.NotEmpty(transcript.Moving(to: 170));
        Assert.Empty(transcript.Moving(170.01));
        Assert.Equal([true, false], transcript.Events<ArmedEvent>().Select(each => each.Armed));
    }

    [Fact]
    public void Naming_the_first_wearer_is_no_change_of_person() =>
        Assert.NotEmpty(Transcript.Of([new Marker(0, "person:A"), .. Session], Quick, armed: true).Moving());

    [Fact]
    public void Rest_is_learned_from_the_gaps_between_cues_and_lets_a_person_do_nothing()
    {
        var scenario = Scenario.Demo with { TrialsPerPerson = 60, RestSeconds = 5, Desynchronisation = 0.7 };
        List<SourceItem> session = [.. Playlist.Join([new SimulatedPerson(scenario, 1)]).Where(item => item is not Marker { Time: > 360 })];
        var transcript = Transcript.Of(session, Quick with { Classes = ["left_hand", "right_hand", "rest"] }, armed: true);
        var plain = Transcript.Of(session, Quick, armed: true);

        // None is made of the uncued 3 minutes at the end, where the person goes on imagining.
        Assert.Equal(39, transcript.Events<TrialEvent>().Count(trial => trial.Cue == "rest"));
        Assert.InRange(AtRest(transcript), 0, AtRest(plain) / 3);
        Assert.InRange(transcript.Moving(360).Where(each => each.Time % 9 > 8).DistinctBy(each => (int)(each.Time / 9)).Count(), 15, 20);

        static int AtRest(Transcript transcript) => transcript.Moving(360).Count(decision => decision.Time % 9 is > 2.5 and < 5);
    }

    [Fact]
    public void A_gap_is_no_rest_if_it_holds_another_movement_or_if_rest_is_cued()
    {
        var settings = Quick with { Classes = ["left_hand", "right_hand", "rest"] };
        List<SourceItem> session = [.. Playlist.Join(
            [new SimulatedPerson(Scenario.Demo with { TrialsPerPerson = 3, RestSeconds = 5 }, 1)])];
        int Rests(params Marker[] more) =>
            Transcript.Of([.. more, .. session], settings).Events<TrialEvent>().Count(trial => trial.Cue == "rest");

        Assert.Equal((2, 1, 1), (Rests(), Rests(new Marker(10, "feet")), Rests(new Marker(0, "rest"))));
    }
}

using OnlineBci.Decoding.Control;
using OnlineBci.Learner;
using OnlineBci.Learner.Inference;
using OnlineBci.Recordings;
using OnlineBci.Streaming.Cues;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Decoding.Evaluation;

/// <summary>
/// Plays a recording to a frozen decoder and an armed controller, decision by decision, and notes the commands. The person counts as
/// calibrated and as checked; whether they really may drive is for the caller to apply.
/// </summary>
internal sealed class TestDrive : IIntakeListener, IEventOutput
{
    private readonly FrozenDecoder _decoder;
    private readonly Person _person;
    private readonly Decider _decider;
    private readonly Controller _control;
    private readonly SignalGuard _guard;
    private readonly List<(long Sample, string Command)> _commands = [];
    private readonly List<Trial> _trials = [];
    private Command _last = Command.Stop;
    private int _begun;

    private TestDrive(FrozenDecoder decoder, Person person, Decider decider)
    {
        (_decoder, _person, _decider) = (decoder, person, decider);
        _control = new Controller(decoder.Setup.Settings, this, clock: null);
        _guard = new SignalGuard(_control, decoder.Setup.Framing);
        _control.Report(new Standing(null, ""));
        _control.Arm("");
    }

    /// <param name="isRest">The person does nothing throughout, so every command is false.</param>
    public static CommandTally Of(IRecording recording, bool isRest, FrozenDecoder decoder, Person person)
    {
        using var decider = decoder.Setup.CreateDecider();
        var drive = new TestDrive(decoder, person, decider);
        var intake = new Intake(decoder.Setup.Settings, decoder.Setup.Framing, drive, keepsFaultyTrials: true);
        foreach (var item in Playlist.Join([recording]))
        {
            intake.Process(item);
        }

        return isRest ? new CommandTally(0, 0, 0, drive._begun, recording.Seconds) : drive.ScoreTrials();
    }

    void IIntakeListener.OnSample(SignalHistory history)
    {
        var framing = _decoder.Setup.Framing;
        _guard.Observe(history, heard: null);
        if (framing.EndsDecision(history))
        {
            var probabilities = _decider.Decide(history, _decoder.Model, _person);
            if (_control.Decide(history.NewestTime, probabilities) is var command && command != Command.Stop)
            {
                _commands.Add((history.Count - 1, command.Name));
            }
        }
    }

    void IIntakeListener.OnTrial(Trial trial) => _trials.Add(trial);

    void IIntakeListener.OnEvent(DecoderEvent happened) => _guard.Observe(happened);

    void IIntakeListener.OnStart(IReadOnlyList<string> channels)
    {
    }

    void IIntakeListener.OnPerson(string name)
    {
    }

    void IDecoderOutput.Publish(Command command) =>
        (_begun, _last) = (_begun + (command != _last && command != Command.Stop ? 1 : 0), command);

    void IDecoderOutput.Publish(DecoderEvent happened)
    {
    }

    private CommandTally ScoreTrials()
    {
        var settings = _decoder.Setup.Settings;
        var trials = _trials.Where(trial => trial.Cue.Class != settings.RestClass).Select(trial => (
            Cue: settings.Classes[trial.Cue.Class],
            Commands: _commands.FindAll(each => each.Sample >= trial.Start && each.Sample < trial.Start + trial.Signal.Length))).ToList();
        var covered = trials.FindAll(trial => trial.Commands.Count > 0);
        return new CommandTally(
            trials.Count, covered.Count, covered.Count(trial => trial.Commands.TrueForAll(each => each.Command == trial.Cue)), 0, 0);
    }
}

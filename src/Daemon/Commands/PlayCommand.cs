using System.CommandLine;
using OnlineBci.Daemon.Hosting;
using OnlineBci.Daemon.Outputs;
using OnlineBci.Daemon.Sources;
using OnlineBci.Recordings;
using OnlineBci.Streaming;
using OnlineBci.Streaming.Lsl;

namespace OnlineBci.Daemon.Commands;

internal sealed class PlayCommand : BciCommand
{
    private readonly Argument<string[]> _files =
        new("FILE") { Description = "Recordings. With --dataset, folders too.", Arity = ArgumentArity.OneOrMore };
    private readonly Option<bool> _loop = new("--loop") { Description = "Start again at the end." };
    private readonly Option<bool> _hold =
        new("--hold") { Description = "Start only when both streams have a consumer, so that nothing is missed." };
    private readonly ReadingFlags _reading;
    private readonly Option<string> _speed;
    private readonly Option<string> _name;

    public PlayCommand()
        : base("play", "Stream recordings one after another, as an LSL amplifier and its cues.")
    {
        Add(_files);
        _reading = AddReadingFlags();
        _speed = AddFlag("--speed", "X", "Play at X times real time. Default: 1.");
        _name = AddFlag("--name", "NAME", "The streams are NAME.EEG and NAME.Cues. Default: Playback.");
        Add(_loop);
        Add(_hold);
        AddLslFlag();
        AddCommonFlags();
    }

    protected override void Execute(ParseResult arguments, CommandHost host)
    {
        var settings = ReadSettings(arguments);
        var speed = Number(arguments, _speed, 0.01, 1000) ?? 1;
        var name = arguments.GetValue(_name) ?? "Playback";
        if (string.IsNullOrWhiteSpace(name) || name.Length > Limits.NameLength || name.Any(char.IsControl))
        {
            throw new InputException($"--name must be plain text of 1 to {Limits.NameLength} characters.");
        }

        var recordings = RecordingSet.Open(
            arguments.GetRequiredValue(_files), _reading.PresetIn(arguments), _reading.OptionsIn(arguments), host.Log);
        var rounds = Enumerable.Repeat(recordings, arguments.GetValue(_loop) ? int.MaxValue : 1).SelectMany(round => round);

        using var amplifier = new VirtualAmplifier(LslBackends.Open(settings.Lsl), name, recordings[0].Signal);
        host.Log.Information("Streaming {Eeg} and {Cues} at {Speed} times real time", amplifier.EegName, amplifier.CueName, speed);
        if (arguments.GetValue(_hold))
        {
            host.Log.Information("Holding until both have a consumer");
            amplifier.WaitForConsumers(host.Stop);
        }

        host.Terminal.WithProgress("Playing", report =>
            amplifier.Play(RecordingSet.WithProgress(Playlist.Join(rounds.Select(Announce)), recordings, report), speed, host.Stop));
        if (WantsJson(arguments))
        {
            Json.Print(new { Eeg = amplifier.EegName, Cues = amplifier.CueName, amplifier.SamplesSent, amplifier.MarkersSent });
        }

        IRecording Announce(IRecording recording)
        {
            host.Log.Information("Playing {Recording} ({Seconds:F0} s)", recording.Signal.Name, recording.Seconds);
            return recording;
        }
    }
}

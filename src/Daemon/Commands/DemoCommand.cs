using System.CommandLine;
using OnlineBci.Daemon.Configuration;
using OnlineBci.Daemon.Hosting;
using OnlineBci.Daemon.Outputs;
using OnlineBci.Recordings;
using OnlineBci.Recordings.Simulation;
using OnlineBci.Streaming.Lsl;
using Serilog.Events;

namespace OnlineBci.Daemon.Commands;

internal sealed class DemoCommand : BciCommand
{
    private const double Speed = 10;

    private readonly Option<string> _seconds;

    public DemoCommand()
        : base("demo", "Decode simulated people through real LSL on this machine. Needs no file and no hardware.")
    {
        _seconds = AddFlag("--seconds", "N", "How long to run. Default: 55.");
        AddStateFlag();
        AddSettingFlag("--http", "PORT|off", "The API that 'status', 'arm' and 'people' use. Default: off.");
        AddCommonFlags();
    }

    protected override LogEventLevel LogLevel => LogEventLevel.Warning;

    protected override void Execute(ParseResult arguments, CommandHost host)
    {
        var seconds = Number(arguments, _seconds, 1, 1e6) ?? 55;
        var scenario = Scenario.Demo;
        var settings = ReadSettings(arguments, new DaemonSettings { Http = DaemonSettings.HttpOff });
        var lsl = LslBackends.OpenOnLoopback();
        var narrator = new DemoNarrator(WantsJson(arguments) ? Console.Error : Console.Out);
        var people = Enumerable.Range(1, int.MaxValue - 1).Select(number =>
        {
            narrator.CapPassesTo(number);
            return new SimulatedPerson(scenario, seed: number);
        });

        // The process id keeps two demos on one machine from hearing each other.
        using var amplifier = new VirtualAmplifier(lsl, $"Simulated-{Environment.ProcessId}", new SimulatedPerson(scenario, 1).Signal);
        settings = settings with
        {
            Eeg = amplifier.EegName,
            Markers = amplifier.CueName,
            EegRateHz = 0,
            Ros = settings.Ros with { Url = null }, // Nobody simulated may move a real robot.
            Decoder = settings.Decoder with { Classes = scenario.Classes, Person = null },
        };
        using var session = new DecodingSession(
            settings, lsl, new SessionPlan(new LslClock(lsl)) { Observer = narrator, Role = "simulated" }, host);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(host.Stop);
        narrator.Introduce(scenario, Speed, settings.Prefix);
        var playing = Task.Factory.StartNew(Play, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            var summary = session.DecodeLive(stop.Token) with { Simulated = true };
            narrator.Conclude();
            if (WantsJson(arguments))
            {
                Json.Print(summary);
            }
        }
        finally
        {
            stop.Cancel();
            playing.GetAwaiter().GetResult();
        }

        void Play()
        {
            amplifier.WaitForConsumers(stop.Token);
            stop.CancelAfter(TimeSpan.FromSeconds(seconds));
            amplifier.Play(Playlist.Join(people), Speed, stop.Token);
        }
    }
}

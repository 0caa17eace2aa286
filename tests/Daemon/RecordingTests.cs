using System.Text.Json;
using OnlineBci.Daemon.Storage;
using OnlineBci.Recordings;
using OnlineBci.Recordings.Xdf;
using OnlineBci.Streaming.Lsl;
using OnlineBci.Tests.Decoding;

namespace OnlineBci.Tests.Daemon;

public sealed class RecordingTests : IDisposable
{
    private readonly Rig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public void A_live_run_is_recorded_whole_and_privately_and_replays_to_the_same_trials()
    {
        var run = _rig.Run("--arm");
        var amplifier = _rig.Wear(speed: 8);
        Eventually.True(() => _rig.Status.GetProperty("trials").GetInt32() >= 6);
        _rig.Silence();
        Eventually.True(() => _rig.Status.GetProperty("decisions").GetInt64() >= ((amplifier.SamplesSent + 1) / 2 - 200) / 5 + 1);
        var live = run.Stop();

        var path = Assert.Single(_rig.Recordings);
        var chunks = XdfChunks.Read(new OnlineBci.Recordings.Files.SourceFile(path), Assert.Fail).Select(chunk =>
            (chunk.Tag, chunk.StreamId, Name: chunk.Tag == XdfTag.StreamHeader ? XdfStream.Parse(chunk).Info.Name : null)).ToList();
        Assert.Equal(
            ["Amp.Cues", "Amp.EEG", "OnlineBci.CommandCodes", "OnlineBci.Commands", "OnlineBci.Events", "OnlineBci.Probabilities"],
            chunks.Select(chunk => chunk.Name).OfType<string>().Order(StringComparer.Ordinal));
        Assert.All(
            [XdfTag.Samples, XdfTag.ClockOffset, XdfTag.StreamFooter],
            tag => Assert.Equal(6, chunks.Where(chunk => chunk.Tag == tag).DistinctBy(chunk => chunk.StreamId).Count()));
        Assert.Equal(
            Calibrated.Person.ReadSamples().First().Values.ToArray()[..900],
            RecordingFile.Open(path).ReadSamples().SelectMany(block => block.Values.ToArray()).Take(900));
        Assert.True(OperatingSystem.IsWindows() || File.GetUnixFileMode(path) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));

        // The recorded commands bear the names of the classes, and must not be taken for cues.
        var replayed = Cli.Run("run", "--replay", path, "--speed", "max", "--json");
        Assert.InRange(live.Json.GetProperty("commands").GetInt32(), 1, 100);
        Assert.Equal(Cues(live), Cues(replayed));
        Assert.Equal(live.Json.GetProperty("decisions").GetInt32(), replayed.Json.GetProperty("decisions").GetInt32());

        static IEnumerable<string> Cues(Outcome outcome) => outcome["trials"].Select(trial => $"{trial.GetProperty("cue")}");
    }

    [Theory]
    [InlineData("record.budget_gb=0.0001", "used up their budget")]
    [InlineData("record.folder=/dev/null/x", "/dev/null")]
    public void When_there_is_no_room_recording_stops_with_a_warning_and_decoding_goes_on(string setting, string warning)
    {
        var run = _rig.Run("--set", setting);
        _rig.Wear(speed: 8);
        run.WaitForLog("recording has stopped");
        var trials = _rig.Status.GetProperty("trials").GetInt32();
        Eventually.True(() => _rig.Status.GetProperty("trials").GetInt32() > trials);

        Assert.Contains(warning, $"{_rig.Status.GetProperty("recording").GetProperty("stopped")}");
        Assert.Equal(0, run.Stop().ExitCode);
        Assert.InRange(
            Directory.GetFiles(_rig.Folder, "*.xdf", SearchOption.AllDirectories).Sum(path => new FileInfo(path).Length), 0, 100_000);
    }

    [Fact]
    public void It_can_be_switched_off()
    {
        var run = _rig.Run("--record", "off");
        _rig.Wear();
        Eventually.True(() => _rig.Status.GetProperty("decisions").GetInt32() > 0);
        Assert.Equal(JsonValueKind.Null, _rig.Status.GetProperty("recording").ValueKind);
        run.Stop();
        Assert.Empty(Directory.GetFiles(_rig.Folder, "*.xdf", SearchOption.AllDirectories));
    }

    [Fact]
    public void An_amplifier_that_reconnects_stays_in_its_file_and_one_with_other_channels_gets_a_new_one()
    {
        var amplifier = new StreamInfo("Amp\u001b", "EEG", 1, 100, SampleFormat.Int16, "a");
        using (var recorder = new Recorder(
            Path.Combine(_rig.Folder, "recordings"), long.MaxValue, TimeProvider.System, _ => { }, Assert.Fail))
        {
            foreach (var (n, stream) in new[] { amplifier, amplifier with { SourceId = "b" }, amplifier with { ChannelCount = 2 } }.Index())
            {
                recorder.Add(new Delivery(stream, new Chunk([n], new short[stream.ChannelCount]), 0, n), isEeg: true);
            }
        }

        Assert.Equal(
            [(1, 2), (2, 1)],
            _rig.Recordings.Select(path => RecordingFile.Open(path))
                .Select(each => (each.Signal.Channels.Count, each.ReadSamples().Count())));
    }

    [Fact]
    public void After_kills_at_random_moments_the_state_loads_and_the_recording_has_all_that_was_reported_written()
    {
        var random = new Random(1);
        for (var kill = 0; kill < 5; kill++)
        {
            var run = _rig.Run("--set", "save_seconds=0.1");
            using var amplifier = _rig.Wear(speed: 20);
            var (decisions, written) = (random.Next(100, 800), 0L);
            Eventually.True(() =>
                _rig.Status is var status && (written = status.GetProperty("recording").GetProperty("bytes").GetInt64()) > 0
                && status.GetProperty("decisions").GetInt32() > decisions);
            run.Kill();
            _rig.Silence();

            Assert.NotNull(new StateFiles(_rig.Folder, TimeProvider.System).Load(Calibrated.Quick, saved => saved, Assert.Fail));
            Assert.InRange(new FileInfo(_rig.Recordings[kill]).Length, written, long.MaxValue);
            Assert.NotEmpty(RecordingFile.Open(_rig.Recordings[kill]).ReadSamples());
        }
    }
}

using System.Text.Json;
using Microsoft.Extensions.Time.Testing;
using OnlineBci.Daemon.Storage;
using OnlineBci.Decoding;
using OnlineBci.Learner.Storage;
using OnlineBci.Recordings.Simulation;
using OnlineBci.Streaming;
using OnlineBci.Tests.Decoding;
using OnlineBci.Tests.Learner;

namespace OnlineBci.Tests.Daemon;

public sealed class StateTests : IDisposable
{
    private static readonly string Samples = Path.Combine(AppContext.BaseDirectory, "Daemon", "States");

    private readonly Scratch _scratch = new();
    private readonly FakeTimeProvider _time = new();
    private readonly List<string> _warnings = [];
    private readonly StateFiles _files;

    public StateTests() => _files = new StateFiles(_scratch.Folder, _time);

    public static TheoryData<int> Versions => [.. Enumerable.Range(1, StateFiles.Version)];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("A")]
    [InlineData(null)]
    public void A_restart_continues_with_the_same_predictions(string? person)
    {
        // Cut where a step of the detector ends and no trial is waiting for the next. The signal breaks there either way.
        var settings = Calibrated.Quick with { Person = person };
        var (first, second) = (Calibrated.Session.Between(0, 45), Calibrated.Session.Between(45, 90));
        var unbroken = Transcript.Of([.. first, .. second], settings);
        _files.Save(Transcript.Of(first, settings).State!);

        var restarted = Transcript.Of(second, settings, saved: Load());

        // The running spectra round differently, having been rebuilt at other moments.
        Close.To(unbroken.Probabilities.TakeLast(restarted.Probabilities.Count()), restarted.Probabilities, 1e-5);
        Assert.Equal([new SavedPerson(1, person ?? "person-1", 18)], restarted.State!.Description.People);
    }

    [Fact]
    public void Everyone_is_remembered_and_recognised_after_a_restart()
    {
        _files.Save(
            Transcript.Of(Transcript.Session(24, 1, 2, 3), Calibrated.Quick with { Timing = new() { DecisionSeconds = 5 } }).State!);
        var returned = Transcript.Of(Transcript.Session(6, 1), Calibrated.Quick, saved: Load());
        Assert.Equal([("person-3", true), ("person-1", true)], returned.Events<PersonEvent>().Select(each => (each.Person, each.Known)));
        Assert.Equal([30, 24, 24], returned.State!.Description.People.Select(person => person.Trials));
    }

    [Fact]
    public void A_state_saved_while_a_change_was_in_doubt_does_not_let_the_newcomer_pass_for_the_wearer()
    {
        using var engine = new DecodingEngine(Calibrated.Quick, Pace.LockStep, new Transcript(), Calibrated.State);
        Transcript.Session(2, 2).ForEach(engine.Process);
        var restarted = Transcript.Of(Transcript.Session(8, 2).Between(10), Calibrated.Quick, saved: engine.Save(), armed: true);
        Assert.Empty(restarted.Commands);
        Assert.Equal("person-2", restarted.Decisions[^1].Person);
    }

    [Fact]
    public void A_damaged_state_is_set_aside_whole_and_the_previous_one_is_used()
    {
        _files.Save(Calibrated.State);
        _files.Save(Calibrated.State);
        var damaged = File.ReadAllBytes(_files.Current);
        damaged[^1000] ^= 1;
        File.WriteAllBytes(_files.Current, damaged);

        Assert.Equal(30, Load()!.Description.People[0].Trials);
        _files.Save(Calibrated.State);
        var aside = Assert.Single(Directory.GetFiles(_scratch.Folder, "state.damaged-*"));
        Assert.Equal(damaged, File.ReadAllBytes(aside));
        Assert.All([_files.Current, "checksum", aside], word => Assert.Contains(word, _warnings[0]));
        Assert.Contains(_files.Previous, _warnings[1]);
    }

    [Fact]
    public void The_keeper_saves_at_its_interval_only_what_has_changed_and_at_once_on_a_change_of_person()
    {
        var outputs = new OnlineBci.Daemon.Outputs.Broadcast();
        using var engine = new DecodingEngine(Calibrated.Quick, Pace.LockStep, outputs, Calibrated.State);
        using var keeper = new StateKeeper(_files, engine, TimeSpan.FromSeconds(25), _time, _warnings.Add);
        outputs.Add(keeper);

        Calibrated.Session.Between(150, 160).ForEach(engine.Process);
        _time.Advance(TimeSpan.FromSeconds(24));
        Assert.False(File.Exists(_files.Current));
        _time.Advance(TimeSpan.FromSeconds(1));
        Eventually.True(() => keeper.Status.Saves == 1);

        engine.Process(new Marker(0, "person:Secret"));
        Eventually.True(() => keeper.Status.Saves == 2);
        Assert.Equal(["person-1", "Secret"], Load()!.Description.People.Select(person => person.Name));

        engine.Forget("Secret");
        Eventually.True(() => keeper.Status.Saves >= 3);
        _time.Advance(TimeSpan.FromSeconds(100));
        keeper.Complete();
        Assert.InRange(keeper.Status.Saves, 3, 4);
        Assert.All([_files.Current, _files.Previous], path => Assert.Equal(-1, File.ReadAllBytes(path).AsSpan().IndexOf("Secret"u8)));
    }

    [Fact]
    public void A_state_that_cannot_be_written_is_warned_of_once_and_the_old_one_stays()
    {
        _files.Save(Calibrated.State);
        Directory.CreateDirectory(_scratch.PathOf("state.new"));
        using var engine = new DecodingEngine(Calibrated.Quick, Pace.LockStep, new Transcript(), Calibrated.State);
        using var keeper = new StateKeeper(_files, engine, TimeSpan.FromSeconds(25), _time, _warnings.Add);
        Calibrated.Session.Between(150, 160).ForEach(engine.Process);
        _time.Advance(TimeSpan.FromSeconds(25));
        Eventually.True(() => keeper.Status.Failure is not null);

        Assert.Throws<IOException>(keeper.Complete);
        Assert.Equal(30, Load()!.Description.People[0].Trials);
        Assert.Contains("cannot be saved", Assert.Single(_warnings));
    }

    [Theory]
    [InlineData("--classes left_hand,feet", "the classes left_hand,right_hand, not left_hand,feet")]
    [InlineData("--channels C3,C4", "the channels Fz,FC3")]
    [InlineData("--learner er", "learner ambm, not er.")]
    [InlineData("--set timing.window_seconds=1", "timing.window_seconds 1.6, not 1")]
    [InlineData("other channels", "no channel Fz")]
    [InlineData("newer", "newer online-bci")]
    public void A_state_that_is_not_for_this_run_is_refused_by_name_and_left_alone(string difference, string message)
    {
        _files.Save(Calibrated.State);
        var bytes = File.ReadAllBytes(_files.Current);
        bytes[bytes.AsSpan().IndexOf("\"version\":\""u8) + 11] += (byte)(difference == "newer" ? 1 : 0);
        File.WriteAllBytes(_files.Current, bytes);
        var recording = _scratch.Write("a.edf", difference == "other channels"
            ? SampleFiles.Edf(["C3", "C4"], 250, 2, (_, n) => n % 7, record => $"+{record}\u0014\u0014\0")
            : SampleFiles.Edf(new SimulatedPerson(Scenario.Demo with { TrialsPerPerson = 1 }, 1)));

        string[] flags = difference[0] == '-' ? difference.Split(' ') : [];
        var outcome = Cli.Run(["run", "--replay", recording, "--speed", "max", "--state", _scratch.Folder, .. flags]);
        (outcome with { Log = string.Join('\n', outcome.Log.Split('\n').Where(line => !line.Contains("Going on from"))) })
            .AssertRefused(_files.Current, message);
        Assert.Equal(bytes, File.ReadAllBytes(_files.Current));
    }

    [Fact]
    public void A_replay_keeps_what_it_learns_only_in_a_folder_that_is_named()
    {
        using var lab = new Lab();
        string[] replay = ["run", "--replay", _scratch.Write(
            "a.edf", SampleFiles.Edf(new SimulatedPerson(Scenario.Demo with { TrialsPerPerson = 3 }, 1))), "--speed", "max"];
        Assert.Equal(0, Cli.Run(lab, replay).ExitCode);
        Assert.False(Directory.Exists(Path.Combine(lab.Home, "online-bci")));

        Cli.Run(lab, [.. replay, "--state", _scratch.Folder, "--person", "A"]);
        Assert.Contains("knows one person and 3 trials", Cli.Run(lab, [.. replay, "--state", _scratch.Folder, "--person", "B"]).Log);
        Assert.Equal([new(1, "A", 3), new(2, "B", 3)], Load()!.Description.People);
        Assert.True(
            OperatingSystem.IsWindows() || File.GetUnixFileMode(_files.Current) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));
    }

    /// <summary>Each sample was written by the release that introduced its version, and is never made again.</summary>
    [Theory]
    [MemberData(nameof(Versions))]
    public void A_state_of_every_format_version_opens_and_predicts_what_it_did(int version)
    {
        File.Copy(Path.Combine(Samples, $"v{version}.safetensors"), _files.Current);
        var transcript = Transcript.Of(
            Transcript.Session(2, 2), Calibrated.Quick with { Timing = new() { DecisionSeconds = 1 } }, saved: Load());

        Assert.Empty(_warnings);
        Assert.Empty(transcript.Events<RollbackEvent>());
        Assert.Equal([new(2, "A", 6), new(3, "B", 8)], transcript.State!.Description.People);
        Close.To(
            JsonSerializer.Deserialize<float[]>(File.ReadAllText(Path.Combine(Samples, $"v{version}.json")))!,
            transcript.Decisions.Take(4).Select(decision => decision.Probabilities[0]),
            1e-3);
    }

    [Fact]
    public void Mutated_states_with_a_valid_checksum_are_refused_or_decode_and_nothing_else()
    {
        var original = File.ReadAllBytes(Path.Combine(Samples, "v1.safetensors"));
        var (header, signal, loaded) = (8 + (int)BitConverter.ToInt64(original), Transcript.Session(1, 2), 0);
        var settings = Calibrated.Quick with { Timing = new() { DecisionSeconds = 2 } };
        for (var seed = 0; seed < 900; seed++)
        {
            // In turn the header, the numbers in double precision that follow it, and the whole numbers at the end.
            byte[] bytes = (seed % 3) switch
            {
                0 => Seeded.Mutate(original, seed, within: header),
                1 => [.. original[..header], .. Seeded.Mutate(original[header..], seed)],
                _ => [.. original[..^1200], .. Seeded.Mutate(original[^1200..], seed)],
            };
            var error = Record.Exception(() =>
            {
                var saved = StateFiles.Read(new MemoryStream(ArchiveFileTests.Resealed(bytes)));
                loaded += saved.Description.Differences(settings).Any()
                    ? 0
                    : Transcript.Of(signal, settings, saved: saved).Decisions.Count / 2;
            });
            Assert.True(error is null or InvalidDataException or NewerFormatException or InputException, $"seed {seed}: {error}");
        }

        Assert.InRange(loaded, 100, 800);
    }

    private SavedState? Load() => _files.Load(Calibrated.Quick, saved => saved, _warnings.Add);
}

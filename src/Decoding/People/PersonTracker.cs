using System.Numerics.Tensors;
using OnlineBci.Learner;
using OnlineBci.Learner.Inference;
using OnlineBci.ShiftDetection;
using OnlineBci.Streaming.Cues;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Decoding.People;

/// <summary>
/// Follows who wears the cap, keeps their alignment current, and hands each trial to the learner under the right person.
/// Everything but <see cref="Wearer"/> belongs to one thread.
/// </summary>
internal sealed class PersonTracker : IDisposable
{
    private const int RememberedBlocks = 180;
    private const int MaxHeldTrials = 16;

    private readonly DecoderSettings _settings;
    private readonly Framing _framing;
    private readonly LearningStage _learning;
    private readonly IDecoderOutput _output;
    private readonly Workspace _workspace = new();
    private readonly Roster _roster = new();
    private readonly ShiftWatch _watch;

    // Each recent block with the wearer as they were after it, to undo what a late-noticed newcomer did to them.
    private readonly List<(Block Block, Wearer Wearer)> _recent = [];
    private readonly Queue<Trial> _held = new();
    private volatile Wearer _wearer;
    private bool _isNamed;
    private bool _suspectsChange;

    public PersonTracker(DecoderSettings settings, Framing framing, int channels, LearningStage learning, IDecoderOutput output)
    {
        (_settings, _framing, _learning, _output) = (settings, framing, learning, output);
        _watch = new ShiftWatch(
            settings.Shift,
            new Signature(channels, settings.Signal.RateHz),
            signal => learning.Model.Features(framing.WindowsOf(_wearer!.Alignment!.Apply(signal)), _workspace));
        _wearer = _roster.Add(settings.Person);
        _isNamed = settings.Person is not null;
    }

    public Wearer Wearer => _wearer;

    private double Now => _recent.Count > 0 ? _recent[^1].Block.Time : 0;

    public void Observe(Block block)
    {
        var isFirst = _recent.Count == 0;
        Align(block);
        if (isFirst)
        {
            _output.Publish(new PersonEvent(Now, _wearer.Name, _isNamed ? PersonReason.Named : PersonReason.Start, Known: false));
        }

        if (_watch.Observe(block) is { } verdict)
        {
            _suspectsChange = verdict.State == ShiftState.Suspected;
            if (verdict.State == ShiftState.Confirmed)
            {
                Shift(verdict);
            }

            Release(keep: _suspectsChange ? MaxHeldTrials : 0);
        }
    }

    /// <summary>Scores a trial and has it learned. While a change is suspected, learning waits to know whose trial it is.</summary>
    public void Attribute(Trial trial)
    {
        Score(trial);
        _held.Enqueue(trial);
        Release(keep: _suspectsChange ? MaxHeldTrials : 0);
    }

    /// <summary>A name overrides shift detection until the next name, or an empty one.</summary>
    public void Name(string name)
    {
        _isNamed = name != "";
        var known = _roster.Find(name);
        if (!_isNamed || known?.Number == _wearer.Number || (known is null && !HasRoom()))
        {
            return;
        }

        Flush();
        _watch.Restart();
        _roster.Update(_wearer);
        _wearer = known ?? _roster.Add(name);
        if (_recent.Count > 0)
        {
            _output.Publish(new PersonEvent(Now, _wearer.Name, PersonReason.Named, known is not null));
        }
    }

    public void Flush()
    {
        _suspectsChange = false;
        Release(keep: 0);
    }

    public void Dispose() => _workspace.Dispose();

    private void Align(Block block)
    {
        _wearer = Aligned(_wearer, block);
        _recent.Add((block, _wearer));
        _recent.RemoveRange(0, Math.Max(0, _recent.Count - RememberedBlocks));
    }

    private Wearer Aligned(Wearer wearer, Block block) =>
        wearer with { Alignment = wearer.Alignment?.Add(block.Signal) ?? Alignment.Of(block.Signal, _settings.Learner.Aligns) };

    private void Shift(ShiftVerdict verdict)
    {
        var delaySeconds = verdict.Steps * ShiftSettings.StepSeconds;
        var change = Math.Max(1, _recent.Count - delaySeconds);
        var previous = _recent[change - 1].Wearer.Number == _wearer.Number ? _recent[change - 1].Wearer : _wearer;
        _roster.Update(previous);
        while (_held.TryPeek(out var trial) && trial.Start < _recent[change].Block.Start)
        {
            Teach(_held.Dequeue(), previous);
        }

        var next = _isNamed || !HasRoom() ? previous with { Alignment = null } : _roster.Add(name: null);
        for (var i = change; i < _recent.Count; i++)
        {
            _recent[i] = (_recent[i].Block, next = Aligned(next, _recent[i].Block));
        }

        _wearer = next;
        _output.Publish(new ShiftEvent(Now, delaySeconds, verdict.Probability, previous.Name, next.Name));
        if (next.Number != previous.Number)
        {
            _output.Publish(new PersonEvent(Now, next.Name, PersonReason.Shift, Known: false));
        }
    }

    private bool HasRoom()
    {
        if (_roster.IsFull)
        {
            _output.Publish(new WarningEvent($"The limit of {Roster.MaxPeople} people is reached, so the wearer stays {_wearer.Name}."));
        }

        return !_roster.IsFull;
    }

    // With the alignment that a live decision had at the end of the first window, so the score uses nothing from later.
    private void Score(Trial trial)
    {
        var then = _recent.FindLast(entry => entry.Block.End <= trial.Start + _framing.Window).Wearer ?? _wearer;
        var windows = _learning.Model.LogProbabilities(WindowsOf(trial, then), then.Number, _workspace);
        var pooled = Probability.Pool(windows);
        _output.Publish(new TrialEvent(
            trial.Cue.Time,
            then.Name,
            _settings.Classes[trial.Cue.Class],
            _settings.Classes[TensorPrimitives.IndexOfMax<float>(pooled)],
            pooled,
            windows.Average(window => TensorPrimitives.IndexOfMax<float>(window) == trial.Cue.Class ? 1.0 : 0)));
    }

    private void Release(int keep)
    {
        while (_held.Count > keep)
        {
            Teach(_held.Dequeue(), _wearer);
        }
    }

    private void Teach(Trial trial, Wearer wearer)
    {
        if (!_learning.Teach(new Lesson(WindowsOf(trial, wearer), trial.Cue.Class, wearer.Number)))
        {
            _output.Publish(new WarningEvent("A trial was dropped, because learning cannot keep up. Lower ambm.episodes or the speed."));
        }
    }

    private Segment[] WindowsOf(Trial trial, Wearer wearer) =>
        _framing.WindowsOf((wearer.Alignment ?? Alignment.Of(trial.Signal, _settings.Learner.Aligns)).Apply(trial.Signal));
}

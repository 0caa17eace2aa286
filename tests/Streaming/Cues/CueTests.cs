using CsCheck;
using OnlineBci.Streaming.Cues;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Tests.Streaming.Cues;

/// <summary>At 100 Hz, with the sample number as the signal, and trials from 0.5 s to 3.5 s.</summary>
public class CueTests
{
    private readonly SignalHistory _history = new(1, 2000);
    private readonly TrialCutter _cutter;
    private readonly List<CueOutcome> _outcomes = [];

    public CueTests() => _cutter = new TrialCutter(_history, 50, 350, 100);

    [Theory]
    [InlineData("left_hand", 0)]
    [InlineData("Left", 0)]
    [InlineData(" LEFT HAND\n", 0)]
    [InlineData("769", 0)]
    [InlineData("769.0", 0)]
    [InlineData("OVTK_GDF_Right", 1)]
    [InlineData("t3", 2)]
    [InlineData("771", null)]
    [InlineData("rest", null)]
    public void Cues_are_understood_in_every_usual_spelling(string marker, int? expected) =>
        Assert.Equal(expected, new CueVocabulary(["left_hand", "right_hand", "T3"]).ClassOf(marker));

    [Fact]
    public void A_cue_gives_exactly_one_trial_however_early_or_late_it_comes() => Gen.Int[0, 1500].ForAll(arrival =>
    {
        var run = new CueTests();
        run.Feed(arrival);
        run.Cue(5, 1);
        run.Feed(1600 - arrival);
        var trial = Assert.IsType<Trial>(Assert.Single(run._outcomes));
        Assert.Equal(Enumerable.Range(550, 300).Select(n => (float)n), trial.Signal.Values);
    });

    [Fact]
    public void After_an_hour_at_250_05_Hz_a_cue_lands_on_its_sample()
    {
        var history = new SignalHistory(1, 5000);
        var cutter = new TrialCutter(history, 0, 10, 250);
        cutter.Add(new Cue(900_000 / 250.05, 0));
        Enumerable.Range(0, 900_020).ToList().ForEach(n => history.Add(n / 250.05, [n], n == 0));
        Assert.Equal(900_000, Assert.IsType<Trial>(cutter.Next()).Start);
    }

    [Fact]
    public void A_cue_sent_twice_is_learned_once()
    {
        Cue(1, 0);
        Cue(1.02, 0);
        Feed(600);
        Cue(1, 0);
        Assert.IsType<Trial>(Assert.Single(_outcomes));
    }

    [Fact]
    public void A_trial_that_the_next_cue_interrupts_is_discarded_and_the_next_kept()
    {
        Cue(1, 0);
        Cue(3, 1);
        Feed(800);
        Assert.Contains("next cue", Assert.IsType<DiscardedCue>(_outcomes[0]).Reason);
        Assert.Equal(1, Assert.IsType<Trial>(_outcomes[1]).Cue.Class);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(6)]
    public void A_rejection_before_or_during_a_trial_discards_that_trial_alone(double time)
    {
        _cutter.Reject(time);
        Cue(5, 0);
        Cue(9, 1);
        Feed(1300);
        Assert.Equal([typeof(DiscardedCue), typeof(Trial)], _outcomes.Select(outcome => outcome.GetType()));
    }

    [Fact]
    public void No_trial_spans_a_break()
    {
        Cue(1, 0);
        Feed(300);
        _history.Add(3, [0], followsBreak: true);
        Feed(300);
        Assert.Contains("gap", Assert.IsType<DiscardedCue>(Assert.Single(_outcomes)).Reason);
    }

    [Fact]
    public void A_cue_whose_samples_are_no_longer_held_is_discarded()
    {
        Feed(3000);
        Cue(1, 0);
        Assert.IsType<DiscardedCue>(Assert.Single(_outcomes));
    }

    [Theory]
    [InlineData(1_700_000_010, "1700000000.0 s ahead of")]
    [InlineData(-4990, "5000.0 s behind")]
    public void A_cue_on_another_clock_is_discarded_with_the_offset(double time, string offset)
    {
        Feed(1001);
        Cue(time, 0);
        Assert.Contains(offset, Assert.IsType<DiscardedCue>(Assert.Single(_outcomes)).Reason);
    }

    private void Cue(double time, int cued)
    {
        _cutter.Add(new Cue(time, cued));
        Collect();
    }

    private void Feed(int samples)
    {
        for (var i = 0; i < samples; i++)
        {
            _history.Add(_history.Count / 100.0, [_history.Count], _history.Count == 0);
            Collect();
        }
    }

    private void Collect()
    {
        while (_cutter.Next() is { } outcome)
        {
            _outcomes.Add(outcome);
        }
    }
}

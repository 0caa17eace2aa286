using OnlineBci.Decoding.Control;

namespace OnlineBci.Tests.Decoding.Control;

public class TrackRecordTests
{
    private static readonly ControlSettings Settings = new();

    // Of 20 tosses 16 or more come right 0.6 % of the time and 15 or more 2.1 %; of 40, 28 or more 0.8 % and 27 or more 1.9 %.
    [Theory]
    [InlineData(19, 19, StopReason.NotCalibrated)]
    [InlineData(20, 16, null)]
    [InlineData(20, 15, StopReason.LowAccuracy)]
    [InlineData(40, 28, null)]
    [InlineData(40, 27, StopReason.LowAccuracy)]
    public void Accuracy_must_be_beyond_what_guessing_gives_once_in_a_hundred(int trials, int right, StopReason? expected) =>
        Assert.Equal(expected, Judge(Enumerable.Range(0, trials).Select(i => Guess(i % 2, i < right))));

    [Fact]
    public void Only_recent_trials_count() =>
        Assert.Equal(StopReason.LowAccuracy, Judge(Enumerable.Range(0, 540).Select(i => Guess(i % 2, i < 500 || i % 4 < 2))));

    [Fact]
    public void Always_answering_the_commonest_class_is_not_above_chance() =>
        Assert.Equal(StopReason.LowAccuracy, Judge(Enumerable.Range(0, 40).Select(i => new ScoredTrial(i % 10 == 0 ? 1 : 0, 0, 0))));

    [Fact]
    public void A_class_that_was_never_cued_is_named()
    {
        var standing = TrackRecord.Empty.Add(Enumerable.Range(0, 40).Select(i => Guess(i % 2, true)))
            .Judge(Settings, ["left", "right", "rest"], 2);
        Assert.Equal(new Standing(StopReason.NotCalibrated, "calibration needs 3 trials of rest"), standing);
    }

    [Fact]
    public void Telling_rest_from_movement_does_not_hide_that_the_hands_are_a_toss_up()
    {
        var record = TrackRecord.Empty.Add(Enumerable.Range(0, 40).SelectMany(i => (ScoredTrial[])[Guess(i % 2, i % 4 < 2), new(2, 2, 0)]));
        Assert.Contains("20 of the last 40 movements", record.Judge(Settings, ["left", "right", "rest"], 2).Detail);
    }

    private static ScoredTrial Guess(int cue, bool isRight) => new(cue, isRight ? cue : 1 - cue, isRight ? cue : 1 - cue);

    private static StopReason? Judge(IEnumerable<ScoredTrial> outcomes) =>
        TrackRecord.Empty.Add(outcomes).Judge(Settings, ["left", "right"], null).Hazard;
}

using OnlineBci.Decoding;
using OnlineBci.Decoding.Control;

namespace OnlineBci.Tests.Decoding.Control;

/// <summary>An armed controller that is sure of one class, on a clock that is moved by hand.</summary>
public class WatchdogTests
{
    private readonly ManualClock _clock = new() { Now = 1000 };
    private readonly Transcript _output = new();
    private readonly Controller _control;

    public WatchdogTests()
    {
        _control = new Controller(new DecoderSettings(), _output, _clock);
        _control.Report(new Standing(null, ""));
        _control.Report(StopReason.WarmingUp, null);
        _control.Arm("test");
    }

    private StopReason? Reason => _control.Status().Reasons is [var first, ..] ? first.Reason : null;

    [Theory]
    [InlineData(0.04)]
    [InlineData(0.5)]
    [InlineData(1)]
    public void Bursts_are_allowed_for_and_silence_stops_within_250_ms_of_when_data_was_due(double burst)
    {
        Feed(seconds: 6, burst);
        var before = _output.Commands.Count;
        Feed(seconds: 20, burst);
        Assert.Equal((before, "right_hand"), (_output.Commands.Count, _control.Current().Name));
        Assert.Equal(burst > 0.2 ? [burst] : [], _output.Events<BurstEvent>().Select(said => said.BurstSeconds));

        // The heartbeat looks every 20 ms.
        _clock.Now += burst + 0.23;
        Assert.Equal((Command.Stop, StopReason.NoData), (_control.Current(), Reason));
        Assert.Equal("no EEG is arriving", _output.Events<GateEvent>()[^1].Reasons[0].Detail);
    }

    [Fact]
    public void Dropouts_do_not_slow_later_stops()
    {
        Feed(seconds: 3);
        for (var dropout = 0; dropout < 10; dropout++)
        {
            Feed(seconds: 0.4, burst: 0.4);
            Feed(seconds: 0.8);
        }

        _clock.Now += 0.27;
        Assert.Equal(StopReason.NoData, Reason);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_backlog_of_5_s_gives_no_command_until_it_is_worked_off_and_its_lag_is_reported(bool readerGoesOn)
    {
        Feed(seconds: 3);
        var stalledAt = _clock.Now;
        for (var step = 1; step <= 125; step++)
        {
            _clock.Now += 0.04;
            _control.Arrived(readerGoesOn ? _clock.Now : double.NaN);
        }

        var commands = Enumerable.Range(1, 125).Select(step => stalledAt + 0.04 * step).Select(stamp =>
        {
            _control.Arrived(readerGoesOn ? double.NaN : stamp);
            return (Age: _clock.Now - stamp, Command: _control.Decide(stamp, [0, 1]));
        }).ToList();

        Assert.All(commands.Where(each => each.Age > 0.55), each => Assert.Equal(Command.Stop, each.Command));
        Assert.Equal(4.96, Assert.Single(_output.Events<LagEvent>()).LagSeconds, 0.01);
        Feed(seconds: 1);
        Assert.Null(Reason);
    }

    [Fact]
    public void Data_that_is_always_2_s_old_never_gives_a_command()
    {
        Feed(seconds: 60, stampOf: now => now - 2);
        Assert.Equal(StopReason.LateData, Reason);
        Assert.Empty(_output.Commands);
    }

    [Theory]
    [InlineData(1.7e9, 1.0001)]
    [InlineData(1.7e9, 0.9999)]
    [InlineData(-900, 0.9999)]
    [InlineData(30, 1)]
    public void Stamps_on_another_clock_that_drifts_are_not_late_but_a_delay_on_that_clock_is(double offset, double pace)
    {
        Feed(seconds: 7200, burst: 0.2, now => offset + pace * now);
        Assert.Null(Reason);
        Feed(seconds: 1, burst: 0.2, now => offset + pace * now - 0.9);
        Assert.Equal(StopReason.LateData, Reason);
    }

    [Fact]
    public void After_a_clock_reset_commands_go_on()
    {
        Feed(seconds: 3);
        Feed(seconds: 3, stampOf: now => now - 20);
        Assert.Null(Reason);
    }

    private void Feed(double seconds, double burst = 0.04, Func<double, double>? stampOf = null)
    {
        for (var count = Math.Round(seconds / burst); count > 0; count--)
        {
            _clock.Now += burst;
            _control.Current();
            var newest = stampOf?.Invoke(_clock.Now) ?? _clock.Now;
            _control.Arrived(newest);
            for (var earlier = (int)(burst / 0.04) - 1; earlier >= 0; earlier--)
            {
                _control.Decide(newest - 0.04 * earlier, [0, 1]);
            }
        }
    }
}

using CsCheck;
using OnlineBci.Decoding;
using OnlineBci.Decoding.Control;

namespace OnlineBci.Tests.Decoding.Control;

public class GateTests
{
    private static readonly StopReason[] Hazards = [.. Enum.GetValues<StopReason>().Where(reason =>
        reason is >= StopReason.NoData and <= StopReason.LowAccuracy)];

    // Hazards clear far more often than they come, or the gate would hardly ever open.
    private static readonly Gen<(int Kind, int Hazard)[]> Histories = Gen.Select(Gen.Int[0, 999], Gen.Int[0, Hazards.Length - 1])
        .Array[1, 600];

    [Fact]
    public void The_gate_is_open_exactly_when_it_is_armed_has_no_hazard_and_was_never_shut_down() => Histories.ForAll(
        history =>
        {
            var (gate, isArmed, isOver, present) = (default(Gate), false, false, new HashSet<StopReason>());
            foreach (var (kind, index) in history)
            {
                (gate, isArmed, isOver) = kind switch
                {
                    0 => (gate.ShutDown(), isArmed, true),
                    < 80 => (gate.Disarm(), false, isOver),
                    < 250 => (gate.Arm(), true, isOver),
                    _ => (gate.With(Hazards[index], kind < 330), isArmed, isOver),
                };
                _ = kind >= 330 ? present.Remove(Hazards[index]) : kind >= 250 && present.Add(Hazards[index]);

                Assert.Equal(isArmed && !isOver && present.Count == 0, gate.State == GateState.Open);
                Assert.Equal(gate.State == GateState.Open, !gate.Reasons.Any());
                Assert.Equal(present, gate.Reasons.Where(Hazards.Contains).ToHashSet());
                Assert.Equal(isOver, gate.State == GateState.ShutDown);
            }
        },
        cases: 200);

    [Fact]
    public void Whatever_happens_the_last_command_out_is_stop_unless_all_is_well_and_every_stop_has_a_reason()
    {
        var moves = 0;
        Histories.ForAll(
            history =>
            {
                var (clock, output) = (new ManualClock(), new Transcript());
                var control = new Controller(new DecoderSettings(), output, clock);
                var (isArmed, present, lastData) =
                    (false, new HashSet<StopReason> { StopReason.WarmingUp, StopReason.NotCalibrated }, double.MinValue);
                foreach (var (kind, index) in history)
                {
                    var hazard = Hazards[Math.Max(2, index)];
                    switch (kind)
                    {
                        case < 5:
                            control.Disarm("test");
                            isArmed = false;
                            break;
                        case < 40:
                            control.Arm("test");
                            isArmed = true;
                            break;
                        case < 250:
                            control.Report(hazard, kind < 46 ? "test" : null);
                            _ = kind < 46 ? present.Add(hazard) : present.Remove(hazard);
                            break;
                        case < 256:
                            clock.Now += 0.3;
                            break;
                        default:
                            control.Arrived(lastData = clock.Now += 0.04);
                            control.Decide(clock.Now, kind < 260 ? [float.NaN, 1] : [0.01f, 0.99f]);
                            break;
                    }

                    control.Beat();
                    var (status, moving) = (control.Status(), output.Commands[^1] != Command.Stop);
                    Assert.True(!moving || (isArmed && present.Count == 0 && clock.Now - lastData < 0.25 + status.BurstSeconds));
                    Assert.Equal(moving, status.Reasons.Count == 0);
                    Assert.All(status.Reasons, cause => Assert.NotEmpty(cause.Detail));
                    moves += moving ? 1 : 0;
                }

                control.ShutDown();
                control.Arm("test");
                Assert.Equal((Command.Stop, Command.Stop), (control.Decide(clock.Now, [0, 1]), output.Commands[^1]));
            },
            cases: 100);
        Assert.InRange(moves, 1000, int.MaxValue);
    }

    [Theory]
    [InlineData("left_hand,Right,foot,tongue", "769,770,771,772")]
    [InlineData("T1,T2", "1001,1002")]
    [InlineData("7,0,left,769", "7,1002,769,1004")]
    public void Commands_have_their_GDF_codes_or_else_distinct_ones(string classes, string codes)
    {
        var settings = new DecoderSettings { Classes = classes.Split(',') };
        Assert.Equal(codes, string.Join(',', settings.Classes.Select((_, k) =>
        {
            var control = new Controller(settings, new Transcript(), clock: null);
            control.Report(new Standing(null, ""));
            control.Report(StopReason.WarmingUp, null);
            control.Arm("test");
            float[] sure = [.. settings.Classes.Select((_, other) => other == k ? 1f : 0)];
            return Enumerable.Range(0, 50).Select(step => control.Decide(step, sure)).ToList()[^1].Code;
        })));
    }
}

namespace OnlineBci.Decoding.Control;

public enum GateState
{
    Disarmed,

    /// <summary>Armed, with a hazard. It opens by itself when the last one has gone.</summary>
    Held,

    /// <summary>The only state in which a command other than stop goes out.</summary>
    Open,

    /// <summary>Final.</summary>
    ShutDown,
}

/// <summary>
/// Why the command is stop, the weightiest first. Those from <see cref="NoData"/> to <see cref="LowAccuracy"/> are hazards.
/// </summary>
public enum StopReason
{
    ShuttingDown,
    Disarmed,
    NoData,
    LateData,
    BadSignal,
    WarmingUp,
    PersonUnchecked,
    PersonInDoubt,
    NotCalibrated,
    LowAccuracy,

    // The gate is open, and the evidence asks for nothing.
    Refractory,
    Resting,
    Undecided,
}

/// <summary>
/// Whether commands may go out. Only <see cref="Arm"/> leaves <see cref="GateState.Disarmed"/>, and nothing leaves
/// <see cref="GateState.ShutDown"/>. The default value is disarmed.
/// </summary>
internal readonly record struct Gate(GateState State, int Hazards)
{
    public bool IsArmed => State is GateState.Held or GateState.Open;

    /// <summary>Empty exactly when it is open.</summary>
    public IEnumerable<StopReason> Reasons
    {
        get
        {
            var gate = this;
            return Enum.GetValues<StopReason>().Where(reason => reason switch
            {
                StopReason.ShuttingDown => gate.State == GateState.ShutDown,
                StopReason.Disarmed => gate.State == GateState.Disarmed,
                _ => gate.Has(reason),
            });
        }
    }

    public bool Has(StopReason hazard) => (Hazards & Bit(hazard)) != 0;

    public Gate Arm() => State == GateState.Disarmed ? Armed(Hazards) : this;

    public Gate Disarm() => IsArmed ? this with { State = GateState.Disarmed } : this;

    public Gate ShutDown() => this with { State = GateState.ShutDown };

    public Gate With(StopReason hazard, bool isPresent)
    {
        var hazards = isPresent ? Hazards | Bit(hazard) : Hazards & ~Bit(hazard);
        return IsArmed ? Armed(hazards) : this with { Hazards = hazards };
    }

    private static Gate Armed(int hazards) => new(hazards == 0 ? GateState.Open : GateState.Held, hazards);

    private static int Bit(StopReason hazard) => 1 << (int)hazard;
}

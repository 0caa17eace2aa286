namespace OnlineBci.Decoding.Control;

/// <summary>The only wall clock that the engine is given, and only to tell whether data is late.</summary>
public interface IWallClock
{
    /// <summary>In seconds.</summary>
    double Now { get; }

    /// <summary>When a sample with this stamp was taken. In a replay that is when it was due.</summary>
    double TimeOf(double stamp);
}

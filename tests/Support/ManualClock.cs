using OnlineBci.Decoding.Control;

namespace OnlineBci.Tests.Support;

internal sealed class ManualClock : IWallClock
{
    public double Now { get; set; }

    public double TimeOf(double stamp) => stamp;
}

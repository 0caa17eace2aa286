namespace OnlineBci.Streaming.Lsl;

/// <summary>The most that is accepted from the network. LSL has no authentication, so any peer may be hostile.</summary>
internal static class LslLimits
{
    public const int DatagramBytes = 65_536;
    public const int DescriptionBytes = 4 << 20;
    public const int DescriptionDepth = 32;
    public const int LineBytes = 4096;
    public const int HeaderLines = 64;
    public const int TextSampleBytes = 1 << 20;
    public const int QuerySteps = 200_000;
    public const int ResolvedStreams = 256;
    public const int ConsumersPerOutlet = 64;
    public const int BacklogSeconds = 360;
    public const int BacklogBytes = 64 << 20;

    /// <summary>For connecting, and for a whole request or answer.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);
}

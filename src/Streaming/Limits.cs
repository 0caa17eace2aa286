namespace OnlineBci.Streaming;

/// <summary>The largest signal that is read or decoded.</summary>
public static class Limits
{
    public const int DecodedChannels = 256;
    public const int SourceChannels = 4096;
    public const double RateHz = 50_000;
    public const int Classes = 16;
    public const int NameLength = 100;
}

using OnlineBci.Decoding;

namespace OnlineBci.Daemon.Sources;

internal enum LinkRole
{
    Eeg,
    Markers,
}

internal enum LinkState
{
    Searching,
    Connected,
    Lost,
}

/// <summary>A change in the connection to an input stream.</summary>
internal sealed record LinkEvent(LinkRole Role, LinkState State, string? Stream, string? Reason = null) : DecoderEvent("link");

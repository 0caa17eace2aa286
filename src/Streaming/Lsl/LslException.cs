namespace OnlineBci.Streaming.Lsl;

/// <summary>A peer is gone, or it broke the protocol or one of our limits.</summary>
public sealed class LslException(string message, Exception? cause = null) : Exception(message, cause);

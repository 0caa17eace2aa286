namespace OnlineBci.Streaming;

/// <summary>Something the user gave is wrong. The message names the cause and the cure, and is all that they are shown.</summary>
public sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);

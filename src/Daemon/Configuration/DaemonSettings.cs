using OnlineBci.Decoding;
using OnlineBci.Streaming.Lsl;

namespace OnlineBci.Daemon.Configuration;

internal sealed record DaemonSettings
{
    public const int HttpOff = -1;

    public LslChoice Lsl { get; init; } = LslChoice.Auto;

    /// <summary>The EEG stream's name; null takes the only one in reach.</summary>
    public string? Eeg { get; init; }

    /// <summary>The marker stream's name; null listens to all.</summary>
    public string? Markers { get; init; }

    /// <summary>For an amplifier that declares no rate, or a wrong one; 0 believes it.</summary>
    public double EegRateHz { get; init; }

    /// <summary>How long to wait for the first EEG stream; 0 for ever.</summary>
    public double WaitSeconds { get; init; }

    /// <summary>Starts the name of every stream that is published.</summary>
    public string Prefix { get; init; } = "OnlineBci";

    /// <summary>The folder by which commands find the daemon; null for the user's default one.</summary>
    public string? State { get; init; }

    /// <summary>The port of the HTTP API, <see cref="HttpOff"/>, or null to serve on any free one if that can be done.</summary>
    public int? Http { get; init; }

    public DecoderSettings Decoder { get; init; } = new();
}

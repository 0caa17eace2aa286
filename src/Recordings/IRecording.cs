using OnlineBci.Streaming;

namespace OnlineBci.Recordings;

/// <summary>Recorded or simulated EEG. Times are in seconds from its first sample. It holds no file open between reads.</summary>
public interface IRecording
{
    SignalInfo Signal { get; }

    /// <summary>In order of time.</summary>
    IReadOnlyList<Marker> Markers { get; }

    /// <summary>Up to the end of the last sample's period.</summary>
    double Seconds { get; }

    /// <summary>What was odd about the file without making it unreadable.</summary>
    IReadOnlyList<string> Warnings { get; }

    IEnumerable<SampleBlock> ReadSamples();
}

using OnlineBci.Recordings.Edf;
using OnlineBci.Recordings.Mat;
using OnlineBci.Recordings.Presets;
using OnlineBci.Recordings.Xdf;
using OnlineBci.Streaming;

namespace OnlineBci.Recordings;

/// <summary>Opens a recording, recognising its format by its content.</summary>
public static class RecordingFile
{
    private const int SniffedBytes = 128;

    public static IRecording Open(string path, Preset? preset = null)
    {
        try
        {
            var recording = OpenByContent(path, preset);
            return preset is null ? recording : new PresetRecording(recording, preset);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            var cause = error is EndOfStreamException ? "it ends too early. Copy or download it again." : error.Message;
            throw new InputException($"The recording '{path}' cannot be read: {cause}", error);
        }
    }

    internal static FileStream OpenStream(string path) => InputFile.Open(path, "recording");

    private static IRecording OpenByContent(string path, Preset? preset)
    {
        var start = new byte[SniffedBytes];
        using (var file = OpenStream(path))
        {
            if (!file.CanSeek)
            {
                throw new InvalidDataException("it is a pipe. Save it as a file first.");
            }

            file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        }

        return EdfHeader.Recognises(start) ? new EdfRecording(path)
            : XdfChunks.Recognises(start) ? new XdfRecording(path)
            : MatFile.Recognises(start) ? new MatRecording(path, preset?.Array)
            : throw new InvalidDataException("it is in none of the known formats: EDF, EDF+, XDF and MAT version 5.");
    }
}

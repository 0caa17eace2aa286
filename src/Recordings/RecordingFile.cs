using OnlineBci.Recordings.Files;
using OnlineBci.Recordings.Presets;
using OnlineBci.Recordings.Tables;
using OnlineBci.Streaming;

namespace OnlineBci.Recordings;

/// <summary>Opens a recording in any format.</summary>
public static class RecordingFile
{
    /// <summary>For decoding.</summary>
    /// <exception cref="InputException">It cannot be read, or does not say something that must be known.</exception>
    public static IRecording Open(string path, Preset? preset = null, ReadOptions? options = null) =>
        Require(path, Describe(path, preset, options));

    /// <summary>One person's share of a data set's file, for decoding.</summary>
    public static IRecording Open(DatasetFile file, Preset preset, ReadOptions? options = null) =>
        Require(file.Path, Guarded(file.Path, () => new PresetReading(preset, file).Read(options ?? new ReadOptions())));

    /// <summary>For looking at: what it lacks is listed, and no reason to refuse it.</summary>
    public static FileRecording Describe(string path, Preset? preset = null, ReadOptions? options = null) =>
        Guarded(path, () => preset is null
        ? WithTrialsCued(Read(new SourceFile(path), options ?? new ReadOptions()))
        : new PresetReading(preset, FileSelection.Identify(path, preset) ?? new DatasetFile(path, "", ""))
            .Read(options ?? new ReadOptions()));

    internal static FileRecording Read(SourceFile source, ReadOptions options)
    {
        // With events beside it, --labels names one of their columns.
        var recording = Formats.Read(source, Bids.HasEventsBeside(source) ? options with { Labels = null } : options);
        recording = !recording.HasRate && recording.Seconds > 0 && options.RateHz is null && Bids.RateBeside(source) is { } rateHz
            ? Formats.Read(source, options with { RateHz = rateHz, Labels = Bids.HasEventsBeside(source) ? null : options.Labels })
            : recording;
        recording = recording.Seconds > 0 ? WithoutLateMarkers(Bids.WithFilesBeside(recording, source, options.Labels)) : recording;

        var (signal, names) = (recording.Signal, options.ChannelNames);
        return recording.Seconds > 0 && Math.Abs(signal.RateHz - (options.RateHz ?? signal.RateHz)) > 1e-6
            ? throw new InvalidDataException(
                $"it says that its rate is {signal.RateHz} Hz, and --rate or the preset says {options.RateHz} Hz.")
            : (names?.Count ?? signal.Channels.Count) != signal.Channels.Count
                ? throw new InvalidDataException(
                    $"it has {signal.Channels.Count} channels, and --channel-names or the preset names {names!.Count}.")
            : recording.WithChannels(ChannelInfo.WithUniqueLabels([.. signal.Channels.Select((channel, c) =>
                channel with { Label = names?[c] ?? channel.Label, Unit = channel.Unit == "" ? options.Unit ?? "" : channel.Unit })]));
    }

    /// <summary>Makes a marker of each trial's label.</summary>
    /// <param name="everySeconds">Repeats it through a long trial, as long as that much of the trial is left.</param>
    internal static FileRecording WithTrialsCued(FileRecording recording, double delaySeconds = 0, double? everySeconds = null) =>
        recording with
        {
            Markers =
        [
            .. recording.Markers,
            .. from trial in recording.Trials
               where trial.Label is not null
               from repeat in Enumerable.Range(
                   0, (int)Math.Clamp((trial.End - trial.Start - delaySeconds) / everySeconds + 1e-9 ?? 1, 1, 1e5))
               select new Marker(trial.Start + delaySeconds + repeat * (everySeconds ?? 0), trial.Label!),
        ],
        };

    internal static T Refusing<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            var cause = error is EndOfStreamException ? "it ends too early. Copy or download it again." : error.Message;
            throw new InputException($"The recording '{path}' cannot be read: {cause}", error);
        }
    }

    // Streams start and end at their own times, so in a file of several a late marker is no sign of damage.
    private static FileRecording WithoutLateMarkers(FileRecording recording)
    {
        var kept = recording.Markers.Where(marker => !(marker.Time > recording.Seconds + 1e-6)).ToList();
        return recording.Streams is not null || !recording.HasRate || kept.Count == recording.Markers.Count
            ? recording
            : recording.Warn($"{recording.Markers.Count - kept.Count} of its events come after its last sample, and are left out.") with
            {
                Markers = kept,
            };
    }

    private static FileRecording Require(string path, FileRecording recording) => recording.Lacks.Count == 0
        ? recording
        : throw new InputException($"The recording '{path}' cannot be decoded: {string.Join(" Also, ", recording.Lacks)}");

    /// <summary>What goes wrong later, among the samples, is put in the same words.</summary>
    private static FileRecording Guarded(string path, Func<FileRecording> open)
    {
        var recording = Refusing(path, open);
        return recording with
        {
            Signal = recording.Signal with { Name = Path.GetFileName(path) },
            Markers = [.. recording.Markers.Where(marker => double.IsFinite(marker.Time)).OrderBy(marker => marker.Time)],
            Read = Samples,
        };

        IEnumerable<SampleBlock> Samples()
        {
            using var blocks = Refusing(path, () => recording.Read().GetEnumerator());
            while (Refusing(path, blocks.MoveNext))
            {
                yield return blocks.Current;
            }
        }
    }
}

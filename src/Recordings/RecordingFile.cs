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
        var own = Bids.HasEventsBeside(source) ? options with { Labels = null } : options;
        var recording = Formats.Read(source, own);
        if (recording.Seconds == 0)
        {
            return Named(recording, options);
        }

        if (!recording.HasRate && Bids.RateBeside(source) is { } rateHz)
        {
            recording = Formats.Read(source, own with { RateHz = rateHz });
        }

        if (options.RateHz is { } given && Math.Abs(recording.Signal.RateHz - given) > 1e-6)
        {
            throw new InvalidDataException(
                $"it says that its rate is {recording.Signal.RateHz} Hz, and --rate or the preset says {given} Hz.");
        }

        recording = recording.Warn(
            own.FormatFlags().Except(recording.HeededFlags).Select(flag => $"{flag} means nothing for this format."));
        return Named(WithoutLateMarkers(Bids.WithFilesBeside(recording, source, options.Labels)), options);
    }

    /// <summary>Makes a marker of each trial's label.</summary>
    /// <param name="everySeconds">Repeats it through a long trial, as long as that much of the trial is left.</param>
    internal static FileRecording WithTrialsCued(FileRecording recording, double delaySeconds = 0, double? everySeconds = null)
    {
        return recording with
        {
            Markers = [.. recording.Markers, .. recording.Trials.Where(trial =>
            trial.Label is not null).SelectMany(Cues)]
        };

        IEnumerable<Marker> Cues(TrialSpan trial) =>
            Enumerable.Range(0, (int)Math.Clamp((trial.End - trial.Start - delaySeconds) / everySeconds + 1e-9 ?? 1, 1, 1e5))
                .Select(repeat => new Marker(trial.Start + delaySeconds + repeat * (everySeconds ?? 0), trial.Label!));
    }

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

    private static FileRecording Named(FileRecording recording, ReadOptions options)
    {
        var (channels, names) = (recording.Signal.Channels, options.ChannelNames);
        if (names is not null && names.Count != channels.Count)
        {
            throw new InvalidDataException($"it has {channels.Count} channels, and --channel-names or the preset names {names.Count}.");
        }

        return recording.WithChannels(ChannelInfo.WithUniqueLabels([.. channels.Select((channel, c) =>
            channel with { Label = names?[c] ?? channel.Label, Unit = channel.Unit == "" ? options.Unit ?? "" : channel.Unit })]));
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

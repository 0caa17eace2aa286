using System.Globalization;
using OnlineBci.Recordings.Presets;
using OnlineBci.Streaming;

namespace OnlineBci.Recordings.Mat;

/// <summary>
/// EEG in a MATLAB array, continuous or cut into trials. Trials follow one another on the timeline as separate pieces,
/// each with its label as a marker at its first sample.
/// </summary>
internal sealed class MatRecording : IRecording
{
    private const int BlockLength = 4096;

    private readonly string _path;
    private readonly ArrayLayout _layout;

    public MatRecording(string path, ArrayLayout? layout)
    {
        _path = path;
        _layout = layout ?? throw new InvalidDataException(
            "a MAT-file does not say its rate or which variable is the EEG. Name a preset that does with --dataset.");
        var (signal, labels) = Load();
        var (samples, channels, trials) =
            (Axis(signal, ArrayAxis.Time).Size, Axis(signal, ArrayAxis.Channel).Size, Axis(signal, ArrayAxis.Trial).Size);
        if (channels != layout.ChannelNames.Count || (labels is not null && labels.Length != trials))
        {
            throw new InvalidDataException(
                $"it has {channels} channels, {trials} trials and {labels?.Length ?? 0} labels, and the preset names " +
                $"{layout.ChannelNames.Count} channels. Check the preset's axes against the shape {string.Join(" x ", signal.Shape)}.");
        }

        Signal = new SignalInfo(
            Path.GetFileName(path), layout.RateHz, [.. layout.ChannelNames.Select(name => new ChannelInfo(name, "EEG", layout.Unit))]);
        Seconds = (long)samples * trials / layout.RateHz;
        Markers = [.. (labels ?? []).Select((label, trial) =>
            new Marker((long)trial * samples / layout.RateHz, label.ToString(CultureInfo.InvariantCulture)))];
    }

    public SignalInfo Signal { get; }

    public IReadOnlyList<Marker> Markers { get; }

    public double Seconds { get; }

    public IReadOnlyList<string> Warnings => [];

    // Loaded again, so that a long playlist has only one file in memory.
    public IEnumerable<SampleBlock> ReadSamples()
    {
        var signal = Load().Signal;
        var (time, channel, trials) = (Axis(signal, ArrayAxis.Time), Axis(signal, ArrayAxis.Channel), Axis(signal, ArrayAxis.Trial));
        for (var trial = 0; trial < trials.Size; trial++)
        {
            for (var start = 0; start < time.Size; start += BlockLength)
            {
                var values = new float[Math.Min(BlockLength, time.Size - start) * channel.Size];
                for (var i = 0; i < values.Length; i++)
                {
                    var (sample, c) = Math.DivRem(i, channel.Size);
                    values[i] = signal.Values![trial * trials.Stride + (start + sample) * time.Stride + c * channel.Stride];
                }

                var block = SampleBlock.Regular(values, channel.Size, _layout.RateHz, firstIndex: (long)trial * time.Size + start);
                yield return block with { FollowsBreak = start == 0 };
            }
        }
    }

    // MATLAB drops trailing dimensions of size 1.
    private (int Size, int Stride) Axis(MatVariable array, ArrayAxis axis) =>
        _layout.Axes.ToList().IndexOf(axis) is >= 0 and var index && index < array.Shape.Length
            ? (array.Shape[index], array.Shape[..index].Aggregate(1, (product, size) => product * size))
            : (1, 0);

    private (MatVariable Signal, float[]? Labels) Load()
    {
        using var file = RecordingFile.OpenStream(_path);
        var variables = MatFile.Read(file, name => name == _layout.Signal || name == _layout.Labels);
        var signal = Numeric(_layout.Signal);
        return signal.Shape.Length <= _layout.Axes.Count
            ? (signal, _layout.Labels is null ? null : Numeric(_layout.Labels).Values)
            : throw new InvalidDataException($"'{signal.Name}' has {signal.Shape.Length} axes, and the preset names {_layout.Axes.Count}.");

        MatVariable Numeric(string name) => variables.Find(variable => variable.Name == name && variable.Values is { Length: > 0 })
            ?? throw new InvalidDataException($"it has no array of real numbers named '{name}', as the preset expects. " +
                $"Its variables are {string.Join(", ", variables.Take(40).Select(variable => variable.Name))}.");
    }
}

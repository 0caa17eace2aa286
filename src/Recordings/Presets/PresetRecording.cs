using OnlineBci.Streaming;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Recordings.Presets;

/// <summary>A recording seen through a preset: only its channels, and cues under their class names.</summary>
internal sealed class PresetRecording : IRecording
{
    private readonly IRecording _recording;
    private readonly int[] _kept;

    public PresetRecording(IRecording recording, Preset preset)
    {
        _recording = recording;
        _kept = preset.Channels.Count == 0
            ? [.. Enumerable.Range(0, recording.Signal.Channels.Count)]
            : ChannelChoice.Find(recording.Signal, preset.Channels, chooser: "the preset's channels");
        Signal = recording.Signal with
        {
            Channels = [.. _kept.Select((index, i) => recording.Signal.Channels[index] with
            {
                Label = preset.Channels.ElementAtOrDefault(i) ?? recording.Signal.Channels[index].Label,
            })],
        };
        Markers =
            [.. recording.Markers.Select(marker => marker with { Text = preset.Cues.GetValueOrDefault(marker.Text.Trim(), marker.Text) })];
    }

    public SignalInfo Signal { get; }

    public IReadOnlyList<Marker> Markers { get; }

    public double Seconds => _recording.Seconds;

    public IReadOnlyList<string> Warnings => _recording.Warnings;

    public IEnumerable<SampleBlock> ReadSamples() => _recording.ReadSamples().Select(KeepChannels);

    private SampleBlock KeepChannels(SampleBlock block)
    {
        var values = new float[block.Count * _kept.Length];
        for (var sample = 0; sample < block.Count; sample++)
        {
            var all = block[sample];
            for (var c = 0; c < _kept.Length; c++)
            {
                values[sample * _kept.Length + c] = all[_kept[c]];
            }
        }

        return block with { Values = values };
    }
}

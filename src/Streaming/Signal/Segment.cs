namespace OnlineBci.Streaming.Signal;

/// <summary>An unbroken stretch of conditioned EEG, one channel after another. Nobody changes it once it is handed on.</summary>
public sealed class Segment(int channels, float[] values)
{
    public int Channels => channels;

    public int Length { get; } = values.Length / channels;

    public float[] Values => values;

    public Span<float> this[int channel] => values.AsSpan(channel * Length, Length);

    public static Segment Zeros(int channels, int length) => new(channels, new float[channels * length]);

    public Segment Slice(int start, int length)
    {
        var slice = Zeros(channels, length);
        for (var c = 0; c < channels; c++)
        {
            this[c].Slice(start, length).CopyTo(slice[c]);
        }

        return slice;
    }

    public static Segment Join(IReadOnlyList<Segment> parts)
    {
        var whole = Zeros(parts[0].Channels, parts.Sum(part => part.Length));
        var start = 0;
        foreach (var part in parts)
        {
            for (var c = 0; c < whole.Channels; c++)
            {
                part[c].CopyTo(whole[c][start..]);
            }

            start += part.Length;
        }

        return whole;
    }
}

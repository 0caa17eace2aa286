using OnlineBci.Streaming.Signal;

namespace OnlineBci.Decoding.People;

/// <summary>A person as a decision needs them. The number is the key of their head; the alignment is null until a first block.</summary>
internal sealed record Wearer(int Number, string Name, Alignment? Alignment);

/// <summary>A second of unaligned signal. <paramref name="End"/> is the index after its last sample, and the time that sample's.</summary>
internal sealed record Block(Segment Signal, long End, double Time)
{
    public long Start => End - Signal.Length;
}

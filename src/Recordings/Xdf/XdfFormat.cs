namespace OnlineBci.Recordings.Xdf;

/// <summary>
/// XDF 1.0 is a magic word and then chunks. A chunk is its length, a tag, for most tags a stream's id, and its content. A length or count
/// is a byte that says 1, 4 or 8, and a number of that width. All is little-endian.
/// </summary>
internal static class XdfFormat
{
    /// <summary>In the file header of our own recordings.</summary>
    public const string Recorder = "online-bci";

    public static ReadOnlySpan<byte> Magic => "XDF:"u8;

    /// <summary>The content of a boundary chunk, by which a reader finds its way again after damage.</summary>
    public static ReadOnlySpan<byte> Boundary =>
        [0x43, 0xA5, 0x46, 0xDC, 0xCB, 0xF5, 0x41, 0x0F, 0xB3, 0x0E, 0xD5, 0x46, 0x73, 0x83, 0xCB, 0xE4];

    public static bool NamesStream(this XdfTag tag) =>
        tag is XdfTag.StreamHeader or XdfTag.Samples or XdfTag.ClockOffset or XdfTag.StreamFooter;
}

internal enum XdfTag : ushort
{
    FileHeader = 1,
    StreamHeader,
    Samples,
    ClockOffset,
    Boundary,
    StreamFooter,
}

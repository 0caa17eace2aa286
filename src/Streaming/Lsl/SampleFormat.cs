namespace OnlineBci.Streaming.Lsl;

/// <summary>LSL's seven value types, numbered as in liblsl.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1720", Justification = "These are LSL's own names.")]
public enum SampleFormat
{
    Float32 = 1,
    Double64,
    String,
    Int32,
    Int16,
    Int8,
    Int64,
}

public static class SampleFormats
{
    public static string WireName(this SampleFormat format) => format.ToString().ToLowerInvariant();

    /// <summary>Bytes in one value; 0 for strings.</summary>
    public static int ValueBytes(this SampleFormat format) => format switch
    {
        SampleFormat.Double64 or SampleFormat.Int64 => 8,
        SampleFormat.Float32 or SampleFormat.Int32 => 4,
        SampleFormat.Int16 => 2,
        SampleFormat.Int8 => 1,
        _ => 0,
    };

    internal static Type ValueType(this SampleFormat format) => format switch
    {
        SampleFormat.Float32 => typeof(float),
        SampleFormat.Double64 => typeof(double),
        SampleFormat.Int32 => typeof(int),
        SampleFormat.Int16 => typeof(short),
        SampleFormat.Int8 => typeof(sbyte),
        SampleFormat.Int64 => typeof(long),
        _ => typeof(string),
    };
}

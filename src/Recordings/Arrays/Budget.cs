namespace OnlineBci.Recordings.Arrays;

/// <summary>Bounds what is built from one file's variables. A few kilobytes can unpack into millions of them.</summary>
internal sealed class Budget
{
    private const int MaxDepth = 16;
    private const long MaxBytes = 1 << 30;
    private const int BytesPerPart = 48;

    private long _bytes;

    /// <summary>Whether it is still worth keeping what could be read again.</summary>
    public bool HasRoom => _bytes < MaxBytes / 8;

    public void Spend(long bytes, int depth)
    {
        if ((_bytes += bytes + BytesPerPart) > MaxBytes || depth > MaxDepth)
        {
            throw new InvalidDataException(
                $"its variables are nested deeper than {MaxDepth} levels, or take over 1 GiB besides their arrays.");
        }
    }
}

namespace OnlineBci.Learner.Storage;

internal static class LongLived
{
    /// <summary>
    /// A copy on the pinned heap, for what is kept for hours. There one that is dropped leaves a hole that the next fits exactly, and
    /// none is ever moved, which keeps the collector's pauses short.
    /// </summary>
    public static float[] Copy(ReadOnlySpan<float> values)
    {
        var copy = GC.AllocateUninitializedArray<float>(values.Length, pinned: true);
        values.CopyTo(copy);
        return copy;
    }
}

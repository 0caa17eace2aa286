using System.Runtime.InteropServices;

namespace OnlineBci.Decoding;

/// <summary>How far a thread stands back for those that decide. The values are Unix's niceness.</summary>
public enum Courtesy
{
    None = 0,
    Some = 5,
    Much = 15,
}

public static class Courtesies
{
    private const int OneProcess = 0;

    /// <summary>For the calling thread, and for good: without privileges it cannot be undone.</summary>
    public static void Adopt(this Courtesy courtesy)
    {
        if (courtesy == Courtesy.None)
        {
            return;
        }

        if (!OperatingSystem.IsLinux())
        {
            Thread.CurrentThread.Priority = courtesy == Courtesy.Some ? ThreadPriority.BelowNormal : ThreadPriority.Lowest;
            return;
        }

        // Linux ignores .NET's priorities. There each thread has a niceness of its own, and 0 stands for the calling one.
        _ = SetPriority(OneProcess, 0, GetPriority(OneProcess, 0) + (int)courtesy);
    }

    [DllImport("libc", EntryPoint = "getpriority")]
    private static extern int GetPriority(int which, int who);

    [DllImport("libc", EntryPoint = "setpriority")]
    private static extern int SetPriority(int which, int who, int niceness);
}

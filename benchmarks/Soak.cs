using System.Diagnostics;
using MathNet.Numerics.Statistics;
using OnlineBci.Daemon.Storage;

namespace OnlineBci.Benchmarks;

/// <summary>
/// Eight hours of 100 simulated people, as fast as the engine goes, and four more in which half of them return. It is never told who is
/// who, and saves after each of them.
/// </summary>
internal static class Soak
{
    private const int People = 100;
    private const int TrialsEach = 58;

    public static void Run()
    {
        var folder = Directory.CreateTempSubdirectory("online-bci-soak-");
        var files = new StateFiles(folder.FullName, TimeProvider.System);
        using var timed = new TimedEngine();
        Console.WriteLine("Hours  People  Median decision  Memory  Its peak  State");
        for (var sitting = 1; sitting <= People * 3 / 2; sitting++)
        {
            var cap = new WideCap(TrialsEach, seed: 1 + (sitting - 1) % People);
            timed.Play(cap);
            files.Save(timed.Engine.Save()!);
            if (sitting % 10 == 0)
            {
                using var self = Process.GetCurrentProcess();
                Console.WriteLine(
                    $"{sitting * cap.Seconds / 3600,5:F1}  {timed.Engine.ListPeople().Count,6}  {timed.Microseconds.Median(),12:F1} µs  " +
                    $"{self.WorkingSet64 / 1e6,3:F0} MB  {self.PeakWorkingSet64 / 1e6,5:F0} MB  " +
                    $"{new FileInfo(files.Current).Length / 1e6,2:F0} MB");
                timed.Microseconds.Clear();
            }
        }

        folder.Delete(recursive: true);
    }
}

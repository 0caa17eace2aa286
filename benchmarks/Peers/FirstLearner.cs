using System.Diagnostics;
using System.Reflection;
using System.Runtime.Loader;
using OnlineBci.Learner;
using OnlineBci.Learner.Ambm;
using OnlineBci.Streaming;

namespace OnlineBci.Benchmarks.Peers;

/// <summary>The learner as it was first committed, built from this repository's history and loaded beside today's.</summary>
internal sealed class FirstLearner() : AssemblyLoadContext("first")
{
    private const string Script = """
        set -e
        cd "$(git rev-parse --show-toplevel)"
        git archive "$(git log --format=%H --diff-filter=A -- src/Learner/Ambm/AmbmLearner.cs | tail -1)" | tar -x -C "$0"
        dotnet build "$0/src/Learner" --output "$0/bin" --disable-build-servers >&2
        """;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("online-bci-first-");

    /// <summary>Returns a way to teach it the lesson with a given index. Its own settings are today's where it had them.</summary>
    public Action<int> Start(ModelShape shape, AmbmSettings settings, Lesson[] lessons)
    {
        using var build = Process.Start(
            new ProcessStartInfo(
                "sh", ["-c", Script, _folder.FullName])
            { WorkingDirectory = AppContext.BaseDirectory, RedirectStandardError = true })!;
        var log = build.StandardError.ReadToEnd();
        build.WaitForExit();
        if (build.ExitCode != 0)
        {
            throw new InputException($"The first learner cannot be built; it needs git and the whole history. {log}");
        }

        var first = New("Learner", "Ambm.AmbmSettings");
        foreach (var property in first.GetType().GetProperties().Where(property => property.CanWrite && property.PropertyType.IsPrimitive))
        {
            property.SetValue(first, typeof(AmbmSettings).GetProperty(property.Name)!.GetValue(settings));
        }

        var learner = New(
            "Learner",
            "Ambm.AmbmLearner",
            first,
            New("Learner", "ModelShape", shape.Channels, shape.Samples, shape.RateHz, shape.Classes, shape.LowHz, shape.HighHz),
            1);
        var (learn, converted) = (learner.GetType().GetMethod("Learn")!, Array.ConvertAll(lessons, Convert));
        _folder.Delete(recursive: true);
        return index => learn.Invoke(learner, [converted[index]]);
    }

    // TorchSharp and the other packages are shared with today's.
    protected override Assembly? Load(AssemblyName assemblyName) => assemblyName.Name!.StartsWith("OnlineBci.", StringComparison.Ordinal)
        ? LoadFromStream(new MemoryStream(File.ReadAllBytes(Path.Combine(_folder.FullName, "bin", $"{assemblyName.Name}.dll"))))
        : null;

    private object Convert(Lesson lesson)
    {
        var windows = lesson.Windows.Select(lesson.Person.Alignment.Apply)
            .Select(window => New("Streaming", "Signal.Segment", window.Channels, window.Values)).ToArray();
        var typed = Array.CreateInstance(windows[0].GetType(), windows.Length);
        windows.CopyTo(typed, 0);
        return New("Learner", "Lesson", typed, lesson.Class, lesson.Person.Number);
    }

    private object New(string project, string type, params object[] arguments) =>
        Activator.CreateInstance(
            LoadFromAssemblyName(new AssemblyName($"OnlineBci.{project}")).GetType($"OnlineBci.{project}.{type}")!, arguments)!;
}

using OnlineBci.Streaming;

namespace OnlineBci.Recordings.Presets;

/// <summary>Finds a preset: one of those in <c>replay-data/</c>, which are embedded, or a user's own file.</summary>
public static class PresetCatalog
{
    private const string Folder = "presets";

    public static IEnumerable<string> Names => ReplayData.Names(Folder);

    public static Preset Load(string nameOrPath)
    {
        var json = ReplayData.Find(Folder, nameOrPath) ?? (Path.Exists(nameOrPath) || Path.HasExtension(nameOrPath)
            ? TextFile.Read(nameOrPath, "preset")
            : throw new InputException($"There is no preset '{nameOrPath}'. Use {string.Join(", ", Names)}, or the path of your own."));
        var preset = ReplayData.Parse<Preset>(json, $"preset '{nameOrPath}'");
        return preset.Faults().ToList() is { Count: > 0 } faults
            ? throw new InputException($"In the preset '{nameOrPath}', {string.Join("; ", faults)}.")
            : preset;
    }
}

using OnlineBci.Streaming;

namespace OnlineBci.Recordings.Presets;

/// <summary>The files that a list of paths stands for under a preset.</summary>
/// <param name="Skipped">Named files of the data set that the preset does not use, because their cues mean something else.</param>
public sealed record FileSelection(IReadOnlyList<string> Files, IReadOnlyList<string> Skipped)
{
    /// <summary>Files keep the order given. A folder stands for the preset's files below it, by person and part.</summary>
    public static FileSelection Of(IEnumerable<string> paths, Preset? preset)
    {
        var (files, skipped) = (new List<string>(), new List<string>());
        foreach (var path in paths)
        {
            if (Directory.Exists(path))
            {
                files.AddRange(preset is not null
                    ? Below(path, preset).Select(file => file.Path)
                    : throw new InputException($"'{path}' is a folder. Name its files, or a preset that finds them with --dataset."));
            }
            else
            {
                (File.Exists(path) && preset?.Identify(path) is { } file && !preset.Uses(file) ? skipped : files).Add(path);
            }
        }

        return files.Count > 0
            ? new FileSelection(files, skipped)
            : throw new InputException(
                $"The preset uses none of these files, only parts {string.Join(", ", [.. preset!.Learn, .. preset.HeldOut])}.");
    }

    public static IReadOnlyList<DatasetFile> Below(string folder, Preset preset, bool withRest = false)
    {
        var files = Directory.EnumerateFiles(folder, "*", new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 8 })
            .Select(preset.Identify)
            .OfType<DatasetFile>()
            .Where(file => preset.Uses(file) || (withRest && preset.Rest.Contains(file.Part, StringComparer.OrdinalIgnoreCase)))
            .OrderBy(file => file.Person, StringComparer.Ordinal)
            .ThenBy(file => file.Part, StringComparer.Ordinal)
            .ThenBy(file => file.Path, StringComparer.Ordinal)
            .ToList();
        return files.Count > 0
            ? files
            : throw new InputException($"No file below '{folder}' is named as the preset expects ({preset.Files}). Check the folder.");
    }
}

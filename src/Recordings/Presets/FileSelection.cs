using OnlineBci.Recordings.Files;
using OnlineBci.Streaming;

namespace OnlineBci.Recordings.Presets;

/// <summary>The recordings that a list of paths stands for under a preset.</summary>
/// <param name="Skipped">Named files of the data set that the preset does not use, because their cues mean something else.</param>
public sealed record FileSelection(IReadOnlyList<DatasetFile> Recordings, IReadOnlyList<string> Skipped)
{
    public IReadOnlyList<string> Files => [.. Recordings.Select(file => file.Path)];

    /// <summary>Files keep the order given. A folder stands for the preset's files below it, by person and part.</summary>
    public static FileSelection Of(IEnumerable<string> paths, Preset? preset)
    {
        var (files, skipped) = (new List<DatasetFile>(), new List<string>());
        foreach (var path in paths)
        {
            if (Directory.Exists(path))
            {
                files.AddRange(preset is null
                    ? throw new InputException($"'{path}' is a folder. Name its files, or a preset that finds them with --dataset.")
                    : Below(path, preset));
            }
            else if (preset is not null && File.Exists(path) && Identify(path, preset) is { } file)
            {
                var used = Shares(file, preset).Where(preset.Uses).ToList();
                files.AddRange(used);
                skipped.AddRange(used.Count == 0 ? [path] : []);
            }
            else
            {
                files.Add(new DatasetFile(path, "", ""));
            }
        }

        return files.Count > 0
            ? new FileSelection(files, skipped)
            : throw new InputException(
                $"The preset uses none of these files, only parts {string.Join(", ", [.. preset!.Learn, .. preset.HeldOut])}.");
    }

    public static IReadOnlyList<DatasetFile> Below(string folder, Preset preset, bool withRest = false)
    {
        var parts = (List<string>)[.. preset.Learn, .. preset.HeldOut];
        var files = Directory.EnumerateFiles(folder, "*", new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 8 })
            .Select(path => Identify(path, preset))
            .OfType<DatasetFile>()
            .SelectMany(file => Shares(file, preset))
            .Where(file => preset.Uses(file) || (withRest && preset.Rest.Contains(file.Part, StringComparer.OrdinalIgnoreCase)))
            .OrderBy(file => file.Person.All(char.IsAsciiDigit) ? file.Person.Length : int.MaxValue)
            .ThenBy(file => file.Person, StringComparer.Ordinal)
            .ThenBy(file => parts.FindIndex(part => part.Equals(file.Part, StringComparison.OrdinalIgnoreCase)))
            .ThenBy(file => file.Part, StringComparer.Ordinal)
            .ThenBy(file => file.Path, StringComparer.Ordinal)
            .ToList();
        return files.Count > 0
            ? files
            : throw new InputException(
                $"No file below '{folder}' is named as the preset expects ({preset.Files}), with a (?<part>...) that it uses. Check both.");
    }

    /// <summary>Null for a file that is not named like the data set's.</summary>
    internal static DatasetFile? Identify(string path, Preset preset)
    {
        var file = preset.Identify(path);
        if (file is null || !preset.NumberParts)
        {
            return file;
        }

        var earlier = Directory.EnumerateFiles(Path.GetDirectoryName(Path.GetFullPath(path))!)
            .Select(preset.Identify)
            .Count(other =>
                other?.Person == file.Person && string.CompareOrdinal(Fields.Sortable(other.Part), Fields.Sortable(file.Part)) < 0);
        return new DatasetFile(path, file.Person, $"{earlier + 1}");
    }

    /// <summary>One for each person in the file, and for each part that their trials are split into.</summary>
    private static IEnumerable<DatasetFile> Shares(DatasetFile file, Preset preset)
    {
        var owners = preset.PersonFile is { } array
            ? RecordingFile.Refusing(file.Path, () => new PresetReading(preset, file).Values(array))
            : null;
        var people = owners?.Distinct().Select(owner =>
            file with { Person = owner, HasTrial = trial => owners.ElementAtOrDefault(trial) == owner }) ?? [file];
        return preset.HoldOutEvery is not { } every ? people : people.SelectMany(own => (DatasetFile[])
        [
            own with { Part = "learn", HasTrial = trial => own.HasTrial(trial) && (trial + 1) % every != 0 },
            own with { Part = "held_out", HasTrial = trial => own.HasTrial(trial) && (trial + 1) % every == 0 },
        ]);
    }
}

using System.Text.RegularExpressions;
using OnlineBci.Streaming;

namespace OnlineBci.Recordings.Presets;

public enum ArrayAxis
{
    Time,
    Channel,
    Trial,
}

/// <summary>What a bare array of numbers does not say about itself.</summary>
public sealed record ArrayLayout
{
    public required string Signal { get; init; }

    public required IReadOnlyList<ArrayAxis> Axes { get; init; }

    /// <summary>The variable with one label per trial.</summary>
    public string? Labels { get; init; }

    public required double RateHz { get; init; }

    public required string Unit { get; init; }

    public required IReadOnlyList<string> ChannelNames { get; init; }
}

/// <summary>Whose recording a file is, and which of their runs or days.</summary>
public sealed record DatasetFile(string Path, string Person, string Part);

/// <summary>How to read one data set: which files belong to it, what their markers mean and which channels to decode.</summary>
public sealed record Preset
{
    public string Title { get; init; } = "";

    public string Credit { get; init; } = "";

    /// <summary>A regular expression for file names, with the groups <c>person</c> and <c>part</c>.</summary>
    public required string Files { get; init; }

    /// <summary>The parts that a benchmark learns from. With no parts named here or as held out, all are used.</summary>
    public IReadOnlyList<string> Learn { get; init; } = [];

    public IReadOnlyList<string> HeldOut { get; init; } = [];

    /// <summary>Parts in which the person does nothing. A benchmark counts the commands in them, and a replay leaves them out.</summary>
    public IReadOnlyList<string> Rest { get; init; } = [];

    public required IReadOnlyList<string> Classes { get; init; }

    /// <summary>Markers in the files, and the names to give them.</summary>
    public IReadOnlyDictionary<string, string> Cues { get; init; } = new Dictionary<string, string>();

    /// <summary>The channels to keep; empty for all.</summary>
    public IReadOnlyList<string> Channels { get; init; } = [];

    public ArrayLayout? Array { get; init; }

    /// <summary>Null for a file that is not named like the data set's.</summary>
    public DatasetFile? Identify(string path) => FilePattern().Match(Path.GetFileName(path)) is { Success: true } match
        ? new DatasetFile(path, match.Groups["person"].Value.ToUpperInvariant(), match.Groups["part"].Value)
        : null;

    public bool Uses(DatasetFile file) =>
        Learn.Count + HeldOut.Count == 0 || Learn.Concat(HeldOut).Contains(file.Part, StringComparer.OrdinalIgnoreCase);

    internal IEnumerable<string> Faults()
    {
        if (PatternFault() is { } fault)
        {
            yield return $"files is not a usable regular expression: {fault}";
        }

        if (Classes.Count is < 2 or > Limits.Classes)
        {
            yield return $"classes has {Classes.Count} names; it needs 2 to {Limits.Classes}";
        }

        IEnumerable<string> names = [.. Learn, .. HeldOut, .. Rest, .. Classes, .. Cues.Values, .. Channels, .. Array?.ChannelNames ?? []];
        if (names.Any(string.IsNullOrWhiteSpace))
        {
            yield return "a name in one of its lists is empty";
        }

        if (Array is { RateHz: not (> 0 and <= Limits.RateHz) })
        {
            yield return $"array.rate_hz is {Array.RateHz}; it must be above 0 and at most {Limits.RateHz}";
        }

        if (Array is { Axes: var axes }
            && (axes.Distinct().Count() < axes.Count || !axes.Contains(ArrayAxis.Time) || !axes.Contains(ArrayAxis.Channel)))
        {
            yield return "array.axes must name time and channel once each, and trial at most once";
        }

        if (Array is not null && new ChannelInfo("", Unit: Array.Unit).MicrovoltsPerUnit is null)
        {
            yield return $"array.unit is '{Array.Unit}'; it must be volts, millivolts, microvolts or nanovolts";
        }
    }

    private Regex FilePattern() => new(Files, RegexOptions.IgnoreCase | RegexOptions.CultureInvariant, TimeSpan.FromSeconds(1));

    private string? PatternFault()
    {
        try
        {
            FilePattern();
            return null;
        }
        catch (ArgumentException error)
        {
            return error.Message;
        }
    }
}

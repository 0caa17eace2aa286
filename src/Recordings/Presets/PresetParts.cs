namespace OnlineBci.Recordings.Presets;

public enum ArrayAxis
{
    Time,
    Channel,
    Trial,
}

/// <summary>What a bare array of numbers does not say about itself. <see cref="ReadOptions"/> describes each.</summary>
public sealed record ArrayLayout
{
    public string? Signal { get; init; }

    public IReadOnlyList<ArrayAxis>? Axes { get; init; }

    public string? Labels { get; init; }

    public string? Positions { get; init; }

    public IReadOnlyList<double>? Thresholds { get; init; }

    public double? RateHz { get; init; }

    public string? Unit { get; init; }

    public IReadOnlyList<string>? ChannelNames { get; init; }

    public static bool AreValid(IReadOnlyList<ArrayAxis> axes) =>
        axes.Distinct().Count() == axes.Count && axes.Contains(ArrayAxis.Time) && axes.Contains(ArrayAxis.Channel);
}

/// <summary>An array in another file, with a value for each trial.</summary>
public sealed record CompanionArray
{
    /// <summary>
    /// The first that exists is read. <c>{name}</c> stands for the recording's name without its extension, <c>{part}</c> for its part.
    /// </summary>
    public required IReadOnlyList<string> Files { get; init; }

    /// <summary>Empty for a file of one array.</summary>
    public string Variable { get; init; } = "";

    /// <summary>The marker that stands for a trial whose class is kept secret. Without it, the values are of an array's trials.</summary>
    public string? Replaces { get; init; }
}

/// <summary>Trials that a data set describes only in its papers.</summary>
public sealed record TrialList
{
    public required IReadOnlyList<int> Labels { get; init; }

    /// <summary>In seconds; the file's own markers are then left out. Without them, the labels are of an array's trials.</summary>
    public IReadOnlyList<double>? Starts { get; init; }

    public IReadOnlyList<double>? Ends { get; init; }
}

/// <summary>Where a data set is to be had.</summary>
public sealed record DatasetSource
{
    /// <summary>The page where it is offered, or where one applies for it.</summary>
    public required string Page { get; init; }

    /// <summary>The folder of its files on the web; null unless anyone may download them.</summary>
    public string? Url { get; init; }

    /// <summary>Below the address, with <c>{person}</c> and <c>{part}</c>.</summary>
    public string File { get; init; } = "";

    /// <summary>A person's name is this, and then their number in so many digits.</summary>
    public string Prefix { get; init; } = "";

    public int Digits { get; init; } = 1;

    public int People { get; init; } = 1;
}

/// <summary>Whose recording a file is, and which of their runs or days. A file that holds several gives one of these for each.</summary>
public sealed record DatasetFile(string Path, string Person, string Part)
{
    /// <summary>The part that the file's name gives, which its trials may have been split from.</summary>
    internal string FilePart { get; init; } = Part;

    internal Func<int, bool> HasTrial { get; init; } = _ => true;
}

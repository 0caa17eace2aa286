using System.Text.Json;
using System.Text.RegularExpressions;
using OnlineBci.Recordings.Files;
using OnlineBci.Streaming;

namespace OnlineBci.Recordings.Tables;

/// <summary>
/// BIDS's events.tsv, channels.tsv and eeg.json. Beside a recording of any format they say more than it does, and so overrule it.
/// </summary>
internal static partial class Bids
{
    private static readonly string[] LabelColumns = ["trial_type", "value"];

    /// <summary>For looking at one of them by itself; null if the text is none.</summary>
    public static FileRecording? ReadAlone(SourceFile source, ReadOptions options) =>
        Events(source, options.Labels) is { } events ? FileRecording.WithoutSignal("BIDS events", []) with { Markers = events }
        : Channels(source) is { } channels ? FileRecording.WithoutSignal("BIDS channels", channels)
        : Rate(source) is { } rateHz ? FileRecording.WithoutSignal("BIDS description", [], rateHz)
        : null;

    public static bool HasEventsBeside(SourceFile source) => Beside(source, "events.tsv") is not null;

    public static double? RateBeside(SourceFile source) => Beside(source, "eeg.json") is { } file ? Rate(file) : null;

    public static FileRecording WithFilesBeside(FileRecording recording, SourceFile source, string? labelColumn)
    {
        if (Beside(source, "events.tsv") is { } eventFile)
        {
            recording = recording.Warn($"Its events are taken from '{eventFile.Name}'.") with
            {
                Markers = Events(eventFile, labelColumn)
                    ?? throw new InvalidDataException($"'{eventFile.Name}' beside it has no column 'onset'."),
            };
        }

        if (Beside(source, "channels.tsv") is not { } channelFile)
        {
            return recording;
        }

        // They are listed in the recording's order, but a name that matches is the surer guide.
        var (own, listed) = (recording.Signal.Channels, Channels(channelFile) ?? throw new InvalidDataException(
            $"'{channelFile.Name}' beside it has no column 'name'."));
        return recording.Warn($"Its channels are described by '{channelFile.Name}'.").WithChannels(own.Select((channel, c) =>
            (listed.Find(each =>
                each.Label.Equals(channel.Label, StringComparison.OrdinalIgnoreCase)) ?? (listed.Count == own.Count
                    ? listed[c]
                    : null)) is { } entry
                ? entry with { Unit = channel.Unit == "" ? entry.Unit : channel.Unit }
                : channel));
    }

    private static SourceFile? Beside(SourceFile source, string suffix) =>
        source.Stem.IndexOfAny([':', '\\']) < 0 && !source.Stem.Any(char.IsControl)
        && source.FindCompanion($"{Modality().Replace(source.Stem, "")}_{suffix}") is { } path
            ? new SourceFile(path)
            : null;

    private static List<Marker>? Events(SourceFile file, string? labelColumn)
    {
        if (Columns(file, "onset") is not var (table, columns))
        {
            return null;
        }

        var labels = labelColumn is null ? [.. LabelColumns.Select(name => columns.GetValueOrDefault(name, -1))]
            : columns.TryGetValue(labelColumn, out var named) ? (int[])[named]
            : throw new InvalidDataException(
                $"'{file.Name}' has no column '{labelColumn}' for --labels. It has {string.Join(", ", columns.Keys)}.");
        var markers = new List<Marker>();
        foreach (var (line, cells) in table.Rows())
        {
            markers.AddWithinLimit(new Marker(
                table.Dialect.Number(Cell(cells, columns["onset"]))
                    ?? throw new InvalidDataException(
                        $"in line {line} of '{file.Name}', the onset '{Cell(cells, columns["onset"])}' is not a number."),
                labels.Select(column => Cell(cells, column)).FirstOrDefault(label => label != "", "n/a")));
        }

        return markers;
    }

    /// <summary>A channel that is marked as bad gets a type that keeps it from being decoded unless it is asked for.</summary>
    private static List<ChannelInfo>? Channels(SourceFile file)
    {
        return Columns(file, "name") is var (table, columns)
            ? [.. table.Rows().Take(Limits.SourceChannels).Select(row => new ChannelInfo(
                Field(row.Cells, "name"),
                Field(row.Cells, "status").Equals("bad", StringComparison.OrdinalIgnoreCase) ? "bad" : Field(row.Cells, "type"),
                Field(row.Cells, "units")))]
            : null;

        string Field(string[] cells, string name) => Cell(cells, columns.GetValueOrDefault(name, -1));
    }

    private static double? Rate(SourceFile file)
    {
        try
        {
            return TextLines.FirstText(file).TrimStart() is ['{' or '/', ..]
                && ReplayData.ParseLeniently<Description>(TextFile.Read(file.FullName, "description"))?.SamplingFrequency is { } hz
                ? Fields.Rate(hz)
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static (Table Table, Dictionary<string, int> Columns)? Columns(SourceFile file, string required) =>
        new Table(file, row => row.Contains(required, StringComparer.OrdinalIgnoreCase)) is { Above: [.., var header] } table
            ? (table, header.Index().DistinctBy(column => column.Item.ToLowerInvariant()).ToDictionary(
                column => column.Item, column => column.Index, StringComparer.OrdinalIgnoreCase))
            : null;

    private static string Cell(string[] cells, int column) =>
        cells.ElementAtOrDefault(column) is { } cell && !cell.Equals("n/a", StringComparison.OrdinalIgnoreCase) ? cell : "";

    [GeneratedRegex("_(i?eeg|meg)$", RegexOptions.IgnoreCase)]
    private static partial Regex Modality();

    private sealed record Description(double? SamplingFrequency);
}

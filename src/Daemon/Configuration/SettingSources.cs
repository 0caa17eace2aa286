using System.Collections;
using System.Text.Json;
using OnlineBci.Recordings.Presets;
using OnlineBci.Streaming;
using OnlineBci.Streaming.Lsl;

namespace OnlineBci.Daemon.Configuration;

/// <summary>A setting as the user wrote it. A list in JSON has several items; null stands for JSON's null.</summary>
/// <param name="Origin">Where, for messages.</param>
internal sealed record GivenSetting(string Key, IReadOnlyList<string>? Items, string Origin);

/// <summary>The places that settings come from.</summary>
internal static class SettingSources
{
    private const string VariablePrefix = "ONLINE_BCI_";

    // These say where things are, and are not settings.
    private static readonly string[] OtherVariables = [LslBackends.LibraryVariable, "ONLINE_BCI_DATA"];

    private static readonly JsonDocumentOptions Lenient = new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };

    public static List<GivenSetting> FromFile(string path)
    {
        try
        {
            using var document = JsonDocument.Parse(TextFile.Read(path, "settings file"), Lenient);
            return document.RootElement.ValueKind == JsonValueKind.Object
                ? [.. Flatten(document.RootElement, "", $"'{path}'")]
                : throw new InputException($"The settings file '{path}' must hold one JSON object. See docs/settings.md.");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            var place = error is JsonException json ? $" at line {json.LineNumber + 1}, column {json.BytePositionInLine + 1}" : "";
            throw new InputException($"The settings file '{path}' is not valid JSON{place}. Check the quotes, commas and brackets.", error);
        }
    }

    /// <summary>A preset describes data, so it has no say in where things are written or what is connected to.</summary>
    public static IEnumerable<GivenSetting> FromPreset(Preset preset) =>
    [
        new("classes", preset.Classes, "the preset"),
        .. (preset.Settings is { } settings ? Flatten(settings, "", "the preset's settings") : []).Select(setting =>
            setting.Key.ToLowerInvariant().Split('.')[0] is "signal" or "timing" or "quality" or "bands_hz"
                ? setting
                : throw new InputException(
                    $"A preset's settings may be of signal, timing, quality and bands_hz, and this one has '{setting.Key}'.")),
    ];

    public static IEnumerable<GivenSetting> FromVariables(IDictionary variables) =>
        from name in variables.Keys.Cast<string>().Order(StringComparer.Ordinal)
        where name.StartsWith(VariablePrefix, StringComparison.Ordinal) && !OtherVariables.Contains(name)
            && variables[name] is not (null or "")
        select new GivenSetting(name[VariablePrefix.Length..].ToLowerInvariant(), [(string)variables[name]!], name);

    public static GivenSetting FromAssignment(string assignment) => assignment.Split('=', 2) is [var key, var value]
        ? new GivenSetting(key.Trim(), [value], "--set")
        : throw new InputException($"--set takes KEY=VALUE, such as signal.low_hz=8, and got '{assignment}'.");

    private static IEnumerable<GivenSetting> Flatten(JsonElement section, string prefix, string origin) =>
        section.EnumerateObject().SelectMany(property => property.Value.ValueKind switch
        {
            JsonValueKind.Object => Flatten(property.Value, $"{prefix}{property.Name}.", origin),
            JsonValueKind.Array =>
                [new(prefix + property.Name, [.. property.Value.EnumerateArray().Select(item => item.ToString())], origin)],
            JsonValueKind.Null => [new(prefix + property.Name, null, origin)],
            _ => [new GivenSetting(prefix + property.Name, [property.Value.ToString()], origin)],
        });
}

using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using OnlineBci.Streaming;

namespace OnlineBci.Recordings;

/// <summary>The JSON of presets and scenarios, embedded or written by a user.</summary>
internal static partial class ReplayData
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        PropertyNameCaseInsensitive = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
        AllowDuplicateProperties = false,
        RespectNullableAnnotations = true,
        NumberHandling = JsonNumberHandling.AllowReadingFromString,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        Converters = { new JsonStringEnumConverter(allowIntegerValues: false) },
    };

    private static readonly JsonSerializerOptions Lenient = new(JsonSerializerOptions.Web)
    {
        ReadCommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
    };

    /// <summary>For other programs' JSON, of which only some keys matter.</summary>
    public static T? ParseLeniently<T>(string json) => JsonSerializer.Deserialize<T>(json, Lenient);

    public static IEnumerable<string> Names(string folder) =>
        from resource in typeof(ReplayData).Assembly.GetManifestResourceNames().Order()
        where resource.StartsWith($"{folder}/", StringComparison.Ordinal)
        select resource[(folder.Length + 1)..];

    public static string? Find(string folder, string name)
    {
        using var resource = typeof(ReplayData).Assembly.GetManifestResourceStream($"{folder}/{name.ToLowerInvariant()}");
        return resource is null ? null : new StreamReader(resource).ReadToEnd();
    }

    public static T Parse<T>(string json, string origin)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(json, Options) ?? throw new InputException($"The {origin} is empty.");
        }
        catch (JsonException error)
        {
            var cause = UnknownKey().Match(error.Message) is { Success: true } unknown ? $"it has the unknown key {unknown.Groups[1]}"
                : MissingKeys().Match(error.Message) is { Success: true } missing ? $"it lacks {missing.Groups[1]}"
                : error.InnerException?.Message.Contains("'Number' as a string", StringComparison.Ordinal) == true
                    ? $"the number at {error.Path} is a name, and needs quotes"
                : $"the JSON at {error.Path} is malformed, repeated or of the wrong kind";
            throw new InputException($"In the {origin}, near line {error.LineNumber + 1}, {cause}. See docs/replay.md.", error);
        }
    }

    [GeneratedRegex("property ('.*') could not be mapped")]
    private static partial Regex UnknownKey();

    [GeneratedRegex("missing required properties[^:]*: ('.*')")]
    private static partial Regex MissingKeys();
}

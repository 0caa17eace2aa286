using System.Globalization;
using System.Net;

namespace OnlineBci.Streaming.Lsl;

/// <summary>liblsl's dialect of INI, with sets written <c>{a, b}</c>. Keys are <c>section.name</c>.</summary>
internal sealed class IniFile
{
    private readonly Dictionary<string, string> _values = new(StringComparer.OrdinalIgnoreCase);
    private readonly string _origin;

    public IniFile(string text, string origin)
    {
        _origin = origin;
        var section = "";
        foreach (var (index, rawLine) in text.ReplaceLineEndings("\n").Split('\n').Index())
        {
            var line = rawLine.Trim();
            if (line is "" or [';' or '#', ..])
            {
                continue;
            }

            if (line is ['[', ..] && line.IndexOf(']') is > 0 and var close)
            {
                section = line[1..close].Trim();
            }
            else if (line.Split('=', 2, StringSplitOptions.TrimEntries) is [not "" and var key, var value])
            {
                _values[$"{section}.{key}"] = value;
            }
            else
            {
                throw new InputException($"Line {index + 1} of the LSL configuration '{origin}' is not [section] or key = value.");
            }
        }
    }

    public string Text(string key, string fallback) => _values.GetValueOrDefault(key, fallback);

    public string Choice(string key, string fallback, string[] choices) =>
        Text(key, fallback).ToLowerInvariant() is var value && choices.Contains(value)
            ? value
            : throw Invalid(key, $"one of {string.Join(", ", choices)}");

    public int Integer(string key, int fallback, int least, int most) =>
        !_values.TryGetValue(key, out var text) ? fallback
        : int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most ? value
        : throw Invalid(key, $"a whole number from {least} to {most}");

    public string[] Set(string key, string fallback) =>
        Text(key, fallback).Trim('{', '}').Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    public IPAddress[] Addresses(string key, string fallback) => [.. Set(key, fallback).Select(text => Address(key, text))];

    public IPAddress Address(string key, string text) =>
        IPAddress.TryParse(text, out var address) ? address : throw Invalid(key, "made of IP addresses");

    private InputException Invalid(string key, string expected) =>
        new($"In the LSL configuration '{_origin}', {key} is '{Text(key, "")}'. It must be {expected}.");
}

using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace OnlineBci.Recordings.Files;

/// <summary>Reading the fields of a header, and refusing those that make no sense before anything is sized by them.</summary>
internal static class Fields
{
    public static byte[] ReadBytes(this Stream file, int count)
    {
        var bytes = !file.CanSeek || count <= file.Length - file.Position ? new byte[count] : throw new EndOfStreamException();
        file.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>Most formats say ASCII, but µ is common, in either encoding.</summary>
    public static string Text(ReadOnlySpan<byte> field)
    {
        field = field.IndexOf((byte)0) is >= 0 and var end ? field[..end] : field;
        return (System.Text.Unicode.Utf8.IsValid(field) ? Encoding.UTF8 : Encoding.Latin1).GetString(field).Trim();
    }

    public static double Number(string text, string meaning, double least, double most) =>
        double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && value >= least
            && value <= most
            ? value
            : throw new InvalidDataException($"its header gives '{text}' as the {meaning}, where {least} to {most} is possible.");

    /// <summary>Sorts day2 before day10.</summary>
    public static string Sortable(string name) => Regex.Replace(name, "[0-9]+", digits => digits.Value.PadLeft(20, '0'));

    public static double Within(double value, string meaning, double least, double most) => Number($"{value}", meaning, least, most);

    public static double Rate(double hz) => Within(hz, "sampling rate", 1e-6, 1e9);

    public static int ChannelCount(double count) => (int)Within(count, "number of channels", 1, Streaming.Limits.SourceChannels);
}

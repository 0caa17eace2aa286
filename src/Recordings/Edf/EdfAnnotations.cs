using System.Globalization;
using System.Text;
using OnlineBci.Streaming;

namespace OnlineBci.Recordings.Edf;

/// <summary>
/// EDF+ annotation lists: an onset, perhaps byte 21 and a duration, then texts that each end in byte 20, then a zero.
/// A record's first list has an empty text, and its onset is the start of that record.
/// </summary>
internal static class EdfAnnotations
{
    private const double MaxOnsetSeconds = 1e9;

    /// <summary>Includes the markers with empty text that keep the records' time.</summary>
    public static IEnumerable<Marker> Parse(byte[] bytes)
    {
        foreach (var list in Encoding.UTF8.GetString(bytes).Split('\0', StringSplitOptions.RemoveEmptyEntries))
        {
            var fields = list.Split('\u0014');
            var onset = Onset(fields[0]);
            for (var i = 1; onset is not null && i < fields.Length - 1; i++)
            {
                // Nihon Kohden's exports leave out the zero after the time-keeping list.
                if (i == 2 && fields[1] == "" && i < fields.Length - 2 && Onset(fields[i]) is { } next)
                {
                    onset = next;
                }
                else
                {
                    yield return new Marker(onset.Value, fields[i]);
                }
            }
        }
    }

    private static double? Onset(string field) =>
        field is ['+' or '-', ..]
        && double.TryParse(field.Split('\u0015')[0], NumberStyles.Float, CultureInfo.InvariantCulture, out var seconds)
        && Math.Abs(seconds) < MaxOnsetSeconds
            ? seconds
            : null;
}

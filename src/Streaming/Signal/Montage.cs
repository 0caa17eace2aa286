using System.Text.RegularExpressions;

namespace OnlineBci.Streaming.Signal;

/// <summary>What labels of the 10-20 system say about where electrodes sit. Other labels say nothing.</summary>
public static partial class Montage
{
    private static readonly string[] RowsFromTheMotorStrip = ["C", "CP", "FC", "P", "F", "T", "TP", "FT", "PO", "AF"];

    /// <summary>For each channel, the one opposite it: odd numbers are left and even ones right. Null where that is unknown.</summary>
    public static int?[] Opposites(IReadOnlyList<string> labels)
    {
        var places = labels.Select(Place).ToList();

        // A cap numbered A1, A2, ... or E1, E2, ... is not the 10-20 system, though a few of its labels look like it.
        var isTenTwenty = places.Count(place => place is not null) > 0.75 * places.Count && places.Distinct().Count() > 0.75 * places.Count;
        return [.. places.Select((place, own) =>
            isTenTwenty && place is var (row, number) && places.IndexOf(place) == own
            && places.IndexOf((row, number == 0 ? 0 : number % 2 == 1 ? number + 1 : number - 1)) is >= 0 and var opposite
                ? opposite
                : (int?)null)];
    }

    /// <summary>Indices of at most so many channels: those nearest the motor cortex, or evenly spread ones if labels do not say.</summary>
    public static int[] Central(IReadOnlyList<string> labels, int most) =>
    [
        .. Enumerable.Range(0, labels.Count)
            .OrderBy(i => Place(labels[i]) is var (row, number) && Array.IndexOf(RowsFromTheMotorStrip, row) is >= 0 and var rank
                ? (rank, (number + 1) / 2)
                : (RowsFromTheMotorStrip.Length, i * most % labels.Count))
            .Take(most)
            .Order(),
    ];

    /// <summary>
    /// How near each electrode is to a hand area: 1 at C4, −1 at C3, half that beside them, and 0 elsewhere or without an opposite.
    /// </summary>
    public static double[] HandAreaWeights(IReadOnlyList<string> labels) =>
    [
        .. Opposites(labels).Select((opposite, i) => opposite is null ? 0 : Place(labels[i]) switch
        {
            ("C", var number and (3 or 4)) => number == 4 ? 1 : -1,
            ("FC" or "CP", 3) or ("C", 1 or 5) => -0.5,
            ("FC" or "CP", 4) or ("C", 2 or 6) => 0.5,
            _ => 0,
        }),
    ];

    // The midline, z, is number 0.
    private static (string Row, int Number)? Place(string label) =>
        TenTwenty().Match(ChannelChoice.Electrode(label)) is { Success: true } match
        ? (match.Groups[1].Value, int.TryParse(match.Groups[2].Value, out var number) ? number : 0)
        : null;

    [GeneratedRegex("^(FP|AF|F|FC|FT|C|T|CP|TP|P|PO|O|I)(Z|10|[1-9])$")]
    private static partial Regex TenTwenty();
}

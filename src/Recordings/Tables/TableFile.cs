using System.Globalization;
using OnlineBci.Recordings.Files;
using OnlineBci.Streaming;

namespace OnlineBci.Recordings.Tables;

/// <summary>Samples as text, a row for each: the OpenBCI GUI's, BrainFlow's and muse-lsl's files, and plain CSV or TSV.</summary>
internal sealed class TableFile(Table table, TableLayout layout)
{
    private const int BlockValues = 1 << 15;

    // Time stamps are the computer's, and only roughly give the amplifier's rate.
    private const double RateTolerance = 0.003;

    private static readonly double[] UsualRates =
        [100, 125, 128, 160, 200, 220, 250, 256, 300, 400, 500, 512, 600, 1000, 1024, 1200, 2000, 2048, 4000, 5000];

    private readonly int _needed = layout.Channels.Max(channel => channel.Column) + 1;

    /// <summary>Null if the text holds no table of numbers.</summary>
    public static FileRecording? Read(SourceFile source, ReadOptions options) =>
        new Table(source) is { Sample.Count: > 0 } table && TableLayout.Of(table, options) is { Channels.Count: > 0 } layout
            ? new TableFile(table, layout).Read(options.RateHz ?? layout.RateHz)
            : null;

    private FileRecording Read(double? statedRateHz)
    {
        var (samples, shortLines, firstShort) = (0L, 0L, 0L);
        var (markers, lastMarker) = (new List<Marker>(), "");
        (long Sample, double Time)? first = null, last = null;
        var sample = new float[Fields.ChannelCount(layout.Channels.Count)];
        foreach (var (line, cells) in table.Rows())
        {
            if (cells.Length < _needed)
            {
                firstShort = shortLines++ == 0 ? line : firstShort;
                continue;
            }

            Parse(line, cells, sample);
            if (layout.TimeColumn is { } column && column < cells.Length && TimeIn(cells[column]) is var time && double.IsFinite(time))
            {
                last = (samples, time);
                first ??= last;
            }

            // A label may stand in every row of its trial.
            if (MarkerIn(cells) is var marker && marker != lastMarker && (lastMarker = marker) != "")
            {
                markers.AddWithinLimit(new Marker(samples, marker));
            }

            samples++;
        }

        var measured = statedRateHz is null && first is { } from && last is { } to
            ? Measure(to.Sample - from.Sample, from.Time, to.Time)
            : null;
        var recording = FileRecording.Regular(
            layout.Format, [.. layout.Channels.Select(each => each.Channel)], statedRateHz ?? measured, samples, Blocks);
        return recording.Warn(
            layout.Warning,
            measured is null ? null : $"It does not state its rate; its time stamps give {measured:0.###} Hz. Say otherwise with --rate.",
            shortLines == 0 ? null : $"{shortLines} of its rows are cut short and left out, the first in line {firstShort}.") with
        {
            Markers = markers.ConvertAll(marker => marker with { Time = marker.Time / recording.Signal.RateHz }),
            Lacks = [.. new[] { layout.Lack }.OfType<string>(), .. recording.Lacks],
        };
    }

    /// <summary>Null unless the stamps give a rate that EEG can have. Without a unit, seconds are the only reading that is tried.</summary>
    private double? Measure(long steps, double first, double last)
    {
        var unit = layout.TimeUnit ?? (first > 1e14 ? 1e-6 : first > 1e11 ? 1e-3 : 1);
        var rateHz = steps / ((last - first) * unit);
        return rateHz is > 20 and < 1e6
            ? UsualRates.FirstOrDefault(usual => Math.Abs(rateHz / usual - 1) < RateTolerance, Math.Round(rateHz, 3))
            : null;
    }

    private double TimeIn(string cell) => table.Dialect.Number(cell)
        ?? (DateTime.TryParse(
            cell,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AdjustToUniversal,
            out var time) ? (time - DateTime.UnixEpoch).TotalSeconds : double.NaN);

    private string MarkerIn(string[] cells)
    {
        var texts = layout.MarkerColumns.Select(column => cells.ElementAtOrDefault(column) ?? "")
            .Select(cell => table.Dialect.Number(cell) is { } code ? double.IsNaN(code) ? "0" : $"{code + 0.0}" : cell).ToList();
        return texts.TrueForAll(text => text == "0") ? "" : string.Join('/', texts);
    }

    private IEnumerable<float[]> Blocks() => table.Rows().Where(row => row.Cells.Length >= _needed)
        .Chunk(Math.Max(1, BlockValues / Math.Max(table.Width, _needed))).Select(rows =>
        {
            var values = new float[rows.Length * layout.Channels.Count];
            for (var i = 0; i < rows.Length; i++)
            {
                Parse(rows[i].Line, rows[i].Cells, values.AsSpan(i * layout.Channels.Count));
            }

            return values;
        });

    private void Parse(long line, string[] cells, Span<float> sample)
    {
        for (var c = 0; c < layout.Channels.Count; c++)
        {
            var cell = cells[layout.Channels[c].Column];
            sample[c] = (float)(table.Dialect.Number(cell) ?? throw new InvalidDataException(
                $"in line {line}, column {layout.Channels[c].Column + 1}, '{cell[..Math.Min(40, cell.Length)]}' is not a number " +
                $"with a decimal {(table.Dialect.HasDecimalComma ? "comma" : "point")}. Correct it, " +
                "or choose the columns with --columns."));
        }
    }
}

using System.Globalization;
using OnlineBci.Recordings;
using OnlineBci.Streaming;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Daemon.Reports;

/// <summary>In microvolts if its unit is a voltage, and as stored otherwise. Only its own samples count, at its own rate.</summary>
/// <param name="Mean">Of the values that are finite; null if there is none.</param>
internal sealed record ChannelFigures(
    string Name, string Type, string Unit, bool Decoded, double? SamplingRate, long SampleCount,
    IReadOnlyList<double?> First5, double? Mean, double? Std);

/// <summary>What is in a recording. Its properties are the JSON of <c>inspect</c>, so they are part of the contract.</summary>
internal sealed record Inspection(
    string Format,
    double? SamplingRate,
    IReadOnlyList<string> ChannelNames,
    long SampleCount,
    double? Seconds,
    IReadOnlyList<ChannelFigures> Channels,
    int EventCount,
    IReadOnlyList<object[]> Events,
    IReadOnlyList<string> Warnings,
    IReadOnlyList<StreamSummary>? Streams)
{
    /// <param name="progress">Is told the fraction that is read, and may throw to stop.</param>
    public static Inspection Of(FileRecording recording, Action<double> progress)
    {
        var (signal, samples) = (recording.Signal, 0L);
        var tallies = signal.Channels.Select((channel, c) =>
            new Tally(channel, (recording.ChannelRates?[c] ?? signal.RateHz) / signal.RateHz)).ToArray();
        foreach (var block in recording.ReadSamples())
        {
            for (var i = 0; i < block.Count; i++, samples++)
            {
                var sample = block[i];
                for (var c = 0; c < tallies.Length; c++)
                {
                    tallies[c].Add(samples, sample[c]);
                }
            }

            progress(block.Times.Span[^1] / recording.Seconds);
        }

        var rateHz = recording.HasRate ? signal.RateHz : (double?)null;
        var unitless = samples > 0 && signal.Channels.All(channel => channel.Unit == "");
        var spoiled = tallies.Where(tally => tally.HasNonFinite).Select(tally => tally.Channel.Label).Take(12).ToList();
        return new Inspection(
            recording.Format,
            rateHz,
            [.. signal.Channels.Select(channel => channel.Label)],
            samples,
            recording.HasRate ? recording.Seconds : null,
            [.. tallies.Select(tally => tally.Figures(rateHz))],
            recording.Markers.Count,
            [.. recording.Markers.Select(marker => (object[])[Math.Round(marker.Time, 7), marker.Text])],
            [
                .. recording.Lacks.Select(lack => $"As it is, it cannot be decoded: {lack}"),
                .. recording.Warnings,
                .. unitless ? ["It names no unit, so its values are shown as they are stored. Give the unit with --unit."] : (string[])[],
                .. spoiled.Count > 0 ? [$"Some values of {string.Join(", ", spoiled)} are not finite numbers."] : (string[])[],
            ],
            recording.Streams);
    }

    /// <param name="pace">Its own samples for each of the recording's.</param>
    private sealed class Tally(ChannelInfo channel, double pace)
    {
        private readonly double _scale = channel.MicrovoltsPerUnit ?? 1;
        private readonly List<double?> _first = [];
        private long _count, _finite;
        private double _origin, _sum, _squares;

        public ChannelInfo Channel => channel;

        public bool HasNonFinite => _finite < _count;

        // About the first value, so that an offset does not swallow the variance.
        public void Add(long index, float stored)
        {
            if (index * pace + 1e-7 < _count)
            {
                return;
            }

            var value = stored * _scale;
            if (_count++ < 5)
            {
                // Without the digits that widening a float makes up.
                _first.Add(double.IsFinite(value) ? double.Parse($"{value:G8}", CultureInfo.InvariantCulture) : null);
            }

            if (double.IsFinite(value))
            {
                _origin = _finite++ == 0 ? value : _origin;
                (_sum, _squares) = (_sum + value - _origin, _squares + (value - _origin) * (value - _origin));
            }
        }

        public ChannelFigures Figures(double? rateHz) => new(
            channel.Label,
            channel.Type,
            channel.MicrovoltsPerUnit is null ? channel.Unit : ChannelInfo.Microvolts,
            ChannelChoice.IsEeg(channel),
            rateHz * pace,
            _count,
            _first,
            _finite > 0 ? _origin + _sum / _finite : null,
            _finite > 0 ? Math.Sqrt(Math.Max(0, _squares / _finite - Math.Pow(_sum / _finite, 2))) : null);
    }
}

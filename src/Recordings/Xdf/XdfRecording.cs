using System.Buffers.Binary;
using OnlineBci.Streaming;
using OnlineBci.Streaming.Lsl;

namespace OnlineBci.Recordings.Xdf;

/// <summary>
/// The EEG stream of an XDF file with the markers of all others, on one clock. The file is read three times and never held: for the
/// streams and their clocks, for the lines that replace the EEG's jittered stamps, and for the samples.
/// </summary>
internal sealed class XdfRecording : IRecording
{
    // pyxdf's: a step in time that exceeds both starts a new piece.
    private const double BreakSeconds = 1;
    private const double BreakSamples = 500;

    private readonly string _path;
    private readonly HashSet<string> _warnings = [];
    private readonly OrderedDictionary<uint, XdfStream> _streams = [];
    private readonly List<(XdfStream Stream, Chunk Chunk)> _markerChunks = [];
    private readonly List<LineFit> _pieces = [];
    private readonly XdfStream _eeg;
    private readonly XdfClock _clock;
    private readonly double _origin;
    private bool _isOurs;

    public XdfRecording(string path)
    {
        _path = path;
        Survey();
        _eeg = ChooseEeg();
        _clock = new XdfClock(_eeg.ClockOffsets);
        Signal = new SignalInfo(Path.GetFileName(path), _eeg.Info.RateHz, _eeg.Info.ReadChannels());
        (_origin, var end) = _isOurs ? SpanOf(AsDecodedLive()) : FitPieces();
        Seconds = end - _origin + 1 / Signal.RateHz;
        if (!(Seconds is > 0 and < 1e10))
        {
            throw new InvalidDataException($"the stamps of its stream '{_eeg.Info.Name}' are not usable times.");
        }

        Markers = [.. ReadMarkers().OrderBy(marker => marker.Time)];
    }

    public SignalInfo Signal { get; }

    public IReadOnlyList<Marker> Markers { get; }

    public double Seconds { get; }

    public IReadOnlyList<string> Warnings => [.. _warnings];

    public IEnumerable<SampleBlock> ReadSamples() => (_isOurs ? AsDecodedLive() : Dejittered())
        .Select(block => block with { Times = Array.ConvertAll(block.Times.ToArray(), time => time - _origin) });

    private void Survey()
    {
        var lastStamps = new Dictionary<uint, double>();
        foreach (var chunk in XdfChunks.Read(_path, warning => _warnings.Add(warning)))
        {
            var stream = chunk.Tag.NamesStream() ? _streams.GetValueOrDefault(chunk.StreamId) : null;
            switch (chunk.Tag)
            {
                case XdfTag.FileHeader:
                    _isOurs = XdfStream.ParseXml(chunk.Content.Span).Element("recorder")?.Value == XdfFormat.Recorder;
                    break;
                case XdfTag.StreamHeader when stream is null:
                    _streams[chunk.StreamId] = XdfStream.Parse(chunk);
                    break;
                case XdfTag.ClockOffset when stream is not null && chunk.Content.Length == 2 * sizeof(double):
                    var (time, offset) = (
                        BinaryPrimitives.ReadDoubleLittleEndian(chunk.Content.Span),
                        BinaryPrimitives.ReadDoubleLittleEndian(chunk.Content.Span[sizeof(double)..]));
                    stream.ClockOffsets.AddRange(double.IsFinite(time + offset) ? [(time, offset)] : []);
                    break;
                case XdfTag.Samples when stream is not null:
                    var lastStamp = lastStamps.GetValueOrDefault(stream.Id);
                    Count(stream, stream.Decode(chunk.Content.Span, ref lastStamp));
                    lastStamps[stream.Id] = lastStamp;
                    break;
            }
        }
    }

    private void Count(XdfStream stream, Chunk? chunk)
    {
        stream.SampleCount += chunk?.Count ?? 0;
        if (chunk is null)
        {
            _warnings.Add($"Malformed samples of '{stream.Info.Name}' are left out.");
        }
        else if (stream.IsMarkers && !stream.Info.IsDecoderOutput)
        {
            _markerChunks.Add((stream, chunk));
        }
    }

    private XdfStream ChooseEeg()
    {
        var signals = _streams.Values
            .Where(stream =>
                stream is { IsMarkers: false, SampleCount: > 0, Info: { RateHz: > 0, ChannelCount: > 0, IsDecoderOutput: false } })
            .ToList();
        var typed = signals.FindAll(stream => stream.Info.Type.Equals("EEG", StringComparison.OrdinalIgnoreCase));
        return (typed.Count > 0 ? typed : signals) switch
        {
            [var only] => only,
            [] => throw new InvalidDataException("it has no stream of regular samples."),
            var several => throw new InvalidDataException(
                "it has several streams that may be the EEG: " +
                $"{string.Join(", ", several.Take(20).Select(stream => $"'{stream.Info.Name}'"))}."),
        };
    }

    private IEnumerable<Marker> ReadMarkers()
    {
        var clocks = _streams.Values.Where(stream => stream.IsMarkers)
            .ToDictionary(stream => stream, stream => new XdfClock(stream.ClockOffsets).Follow());
        return _markerChunks
            .SelectMany(each =>
                (each.Chunk with { Times = Array.ConvertAll(each.Chunk.Times, stamp => stamp + clocks[each.Stream](stamp) - _origin) })
                .ToMarkers(each.Stream.Info))
            .Where(marker => double.IsFinite(marker.Time));
    }

    /// <summary>The EEG with its sender's stamps.</summary>
    private IEnumerable<SampleBlock> AsSent()
    {
        var lastStamp = 0.0;
        foreach (var chunk in XdfChunks.Read(_path, _ => { }))
        {
            if (chunk.Tag == XdfTag.Samples && chunk.StreamId == _eeg.Id
                && _eeg.Decode(chunk.Content.Span, ref lastStamp) is { Count: > 0 } samples)
            {
                yield return samples.ToSamples();
            }
        }
    }

    // Our own recordings get the times that they had when they were decoded, which also follow gaps of under a second.
    private IEnumerable<SampleBlock> AsDecodedLive()
    {
        var (offsetAt, repair, last) = (_clock.Follow(), new StampRepair(Signal.RateHz), 0.0);
        return AsSent().Select(block => block with
        {
            Times = block.Times.ToArray().Select((stamp, i) => last = repair.Place(stamp, offsetAt(stamp), block[i]) ?? last).ToArray(),
        });
    }

    private static (double Start, double End) SpanOf(IEnumerable<SampleBlock> blocks) => blocks
        .SelectMany(block => block.Times.ToArray())
        .Where(double.IsFinite)
        .Aggregate(
            (Start: double.NaN, End: double.MinValue),
            (span, time) => (double.IsNaN(span.Start) ? time : span.Start, Math.Max(span.End, time)));

    private (double Start, double End) FitPieces()
    {
        var (offsetAt, previous) = (_clock.Follow(), double.NaN);
        foreach (var time in AsSent().SelectMany(block => block.Times.ToArray()).Select(stamp => stamp + offsetAt(stamp)))
        {
            if (!(Math.Abs(time - previous) <= Math.Max(BreakSeconds, BreakSamples / Signal.RateHz)))
            {
                _pieces.Add(new LineFit());
            }

            _pieces[^1].Add(_pieces[^1].Count, previous = time);
        }

        return (_pieces[0].At(0), _pieces.Select(piece => piece.At(piece.Count - 1)).Max());
    }

    private IEnumerable<SampleBlock> Dejittered()
    {
        var (piece, index) = (0, 0L);
        foreach (var block in AsSent())
        {
            // A file that is still being written has more samples than were counted.
            for (var start = 0; start < block.Count && piece < _pieces.Count;)
            {
                var (line, first) = (_pieces[piece], index);
                var count = (int)Math.Min(block.Count - start, line.Count - index);
                yield return new SampleBlock(
                    Enumerable.Range(0, count).Select(i => line.At(first + i)).ToArray(),
                    block.Slice(start, count).Values,
                    FollowsBreak: first == 0);
                start += count;
                (piece, index) = index + count == line.Count ? (piece + 1, 0) : (piece, index + count);
            }
        }
    }
}

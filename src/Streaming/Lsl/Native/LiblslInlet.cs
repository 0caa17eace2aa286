using System.Text;

namespace OnlineBci.Streaming.Lsl.Native;

internal sealed unsafe class LiblslInlet : ILslInlet
{
    private const int ValuesPerChunk = 1 << 15;

    private readonly Liblsl _library;
    private readonly Chunk _scratch;
    private nint _inlet;

    public LiblslInlet(Liblsl library, StreamInfo resolved, bool subscribe)
    {
        _library = library;
        var native = resolved.Native ?? throw new ArgumentException("liblsl opens only streams that it has resolved.", nameof(resolved));
        _scratch = Chunk.Allocate(resolved, ValuesPerChunk / resolved.ChannelCount);
        var bytesPerSecond = Math.Max(1, resolved.RateHz) * (sizeof(double) + resolved.ChannelCount * resolved.Format.ValueBytes());
        if (bytesPerSecond > LslLimits.BacklogBytes)
        {
            throw new LslException($"it announces more than the limit of {LslLimits.BacklogBytes} bytes a second");
        }

        // liblsl sets its queue aside at once, by the rate that the peer claims. Recovery is off; Subscription does it.
        var backlogSeconds = (int)Math.Min(LslLimits.BacklogSeconds, LslLimits.BacklogBytes / bytesPerSecond);
        _inlet = Liblsl.CreateFrom(native, info => library.CreateInlet(info, backlogSeconds, 0, 0));
        try
        {
            var (patience, error) = (LslLimits.Patience.TotalSeconds, 0);
            var full = library.GetFullInfo(_inlet, patience, &error);
            Liblsl.Check(error);
            Info = resolved with { Description = library.TakeInfo(full).Description };
            if (subscribe)
            {
                library.OpenStream(_inlet, patience, &error);
                Liblsl.Check(error);
                ClockOffset = library.TimeCorrection(_inlet, patience, &error);
                Liblsl.Check(error);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public StreamInfo Info { get; }

    public double ClockOffset { get; private set; }

    public Chunk? Pull(TimeSpan timeout)
    {
        ObjectDisposedException.ThrowIf(_inlet == 0, this);
        var (count, error) = (0, 0);

        // liblsl's chunk functions wait until the buffer is full. Waiting for one sample and draining the rest does not.
        while (count < _scratch.Count && PullSample(count, count == 0 ? timeout.TotalSeconds : 0, &error) is not 0 and var stamp
            && error == 0)
        {
            _scratch.Times[count++] = stamp;
        }

        if (count == 0)
        {
            Liblsl.Check(error);
            return null;
        }

        var offset = _library.TimeCorrection(_inlet, 0, &error);
        ClockOffset = error == 0 ? offset : ClockOffset;
        var chunk = Chunk.Allocate(Info, count);
        Array.Copy(_scratch.Times, chunk.Times, count);
        Array.Copy(_scratch.Values, chunk.Values, chunk.Values.Length);
        return chunk;
    }

    public void Dispose()
    {
        if (_inlet != 0)
        {
            _library.DestroyInlet(_inlet);
            _inlet = 0;
        }
    }

    private double PullSample(int index, double timeout, int* error)
    {
        if (_scratch.Values is string[] texts)
        {
            return PullTexts(texts.AsSpan(index * Info.ChannelCount, Info.ChannelCount), timeout, error);
        }

        var sampleBytes = Info.ChannelCount * Info.Format.ValueBytes();
        fixed (byte* sample = _scratch.NumericBytes()[(index * sampleBytes)..])
        {
            return _library.PullRaw(_inlet, sample, sampleBytes, timeout, error);
        }
    }

    private double PullTexts(Span<string> sample, double timeout, int* error)
    {
        var texts = stackalloc byte*[sample.Length];
        var lengths = stackalloc uint[sample.Length];
        var stamp = _library.PullTexts(_inlet, texts, lengths, sample.Length, timeout, error);

        // liblsl allocates the strings even when no sample came.
        var bytes = 0L;
        for (var c = 0; *error == 0 && c < sample.Length; c++)
        {
            bytes += lengths[c];
            sample[c] = bytes <= LslLimits.TextSampleBytes && lengths[c] > 0 ? Encoding.UTF8.GetString(texts[c], (int)lengths[c]) : "";
            _library.DestroyString(texts[c]);
        }

        return bytes <= LslLimits.TextSampleBytes
            ? stamp
            : throw new LslException($"it sent a sample longer than the limit of {LslLimits.TextSampleBytes} bytes");
    }
}

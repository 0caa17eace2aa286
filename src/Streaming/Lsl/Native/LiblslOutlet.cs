using System.Net;
using System.Text;

namespace OnlineBci.Streaming.Lsl.Native;

internal sealed unsafe class LiblslOutlet : ILslOutlet
{
    // liblsl drops what its threads have not sent yet when an outlet is destroyed, and offers no flush.
    private static readonly TimeSpan Farewell = TimeSpan.FromMilliseconds(200);

    private readonly Liblsl _library;
    private readonly StreamInfo _info;

    // liblsl's sample pool is not safe for two pushing threads.
    private readonly Lock _lock = new();
    private nint _outlet;

    public LiblslOutlet(Liblsl library, StreamInfo info, string sessionId)
    {
        (_library, _info) = (library, info);

        // liblsl reads no description without a uid, and then replaces it. Version 1.12 does not fill in session and host.
        using var description = library.ToNative(info with { Uid = "unset", SessionId = sessionId, Hostname = Dns.GetHostName() });
        _outlet = Liblsl.CreateFrom(description, native => library.CreateOutlet(native, 0, LslLimits.BacklogSeconds));
    }

    public bool HasConsumers
    {
        get
        {
            lock (_lock)
            {
                return _outlet != 0 && _library.HaveConsumers(_outlet) != 0;
            }
        }
    }

    public void Push(Chunk chunk)
    {
        chunk.RequireShapeOf(_info);
        lock (_lock)
        {
            for (var i = 0; _outlet != 0 && i < chunk.Count; i++)
            {
                var flush = i == chunk.Count - 1 ? 1 : 0;
                Liblsl.Check(chunk.Values is string[] texts
                    ? PushTexts(texts.AsSpan(i * _info.ChannelCount, _info.ChannelCount), chunk.Times[i], flush)
                    : PushNumbers(chunk.NumericBytes()[(i * _info.ChannelCount * _info.Format.ValueBytes())..], chunk.Times[i], flush));
            }
        }
    }

    public void Dispose()
    {
        if (HasConsumers)
        {
            Thread.Sleep(Farewell);
        }

        lock (_lock)
        {
            if (_outlet != 0)
            {
                _library.DestroyOutlet(_outlet);
                _outlet = 0;
            }
        }
    }

    private int PushNumbers(Span<byte> sample, double time, int flush)
    {
        fixed (byte* bytes = sample)
        {
            return _library.PushRaw(_outlet, bytes, time, flush);
        }
    }

    private int PushTexts(ReadOnlySpan<string> sample, double time, int flush)
    {
        var texts = stackalloc byte*[sample.Length];
        var lengths = stackalloc uint[sample.Length];

        // The separators keep a surrogate at the end of one string from pairing with the start of the next.
        fixed (byte* bytes = Encoding.UTF8.GetBytes(string.Join('\0', sample) + '\0'))
        {
            for (var c = 0; c < sample.Length; c++)
            {
                texts[c] = c == 0 ? bytes : texts[c - 1] + lengths[c - 1] + 1;
                lengths[c] = (uint)Encoding.UTF8.GetByteCount(sample[c]);
            }

            return _library.PushTexts(_outlet, texts, lengths, time, flush);
        }
    }
}

using System.Buffers;

namespace OnlineBci.Streaming.Lsl.Builtin;

/// <summary>
/// Encoded chunks waiting for one consumer. Adding never waits: beyond the consumer's own limit in samples, or ours in
/// bytes, the oldest chunks are dropped and counted.
/// </summary>
internal sealed class Backlog(int maxSamples, int maxBytes = LslLimits.BacklogBytes)
{
    private const int BatchBytes = 1 << 16;

    private readonly Queue<(byte[] Bytes, int Samples)> _chunks = new();
    private readonly ArrayBufferWriter<byte> _batch = new();
    private long _samples;
    private long _bytes;

    public long DroppedSamples { get; private set; }

    public void Add(byte[] bytes, int samples)
    {
        lock (_chunks)
        {
            _chunks.Enqueue((bytes, samples));
            (_samples, _bytes) = (_samples + samples, _bytes + bytes.Length);
            while (_chunks.Count > 1 && (_samples > maxSamples || _bytes > maxBytes))
            {
                DroppedSamples += Dequeue().Samples;
            }

            Monitor.Pulse(_chunks);
        }
    }

    /// <summary>The next bytes to send, valid until the next call; empty if nothing came in time. For one thread.</summary>
    public ReadOnlyMemory<byte> Take(TimeSpan timeout)
    {
        _batch.ResetWrittenCount();
        lock (_chunks)
        {
            if (_chunks.Count == 0)
            {
                Monitor.Wait(_chunks, timeout);
            }

            while (_chunks.Count > 0 && _batch.WrittenCount < BatchBytes)
            {
                _batch.Write(Dequeue().Bytes);
            }
        }

        return _batch.WrittenMemory;
    }

    public void Wake() => Add([], 0);

    private (byte[] Bytes, int Samples) Dequeue()
    {
        var chunk = _chunks.Dequeue();
        (_samples, _bytes) = (_samples - chunk.Samples, _bytes - chunk.Bytes.Length);
        return chunk;
    }
}

using System.Buffers;
using System.Diagnostics;

namespace OnlineBci.Streaming.Lsl.Builtin;

/// <summary>
/// Encoded chunks on their way to one consumer. Adding never waits: beyond the consumer's own limit in samples, or ours in
/// bytes, the oldest chunks are dropped and counted.
/// </summary>
/// <param name="offer">Sends what it can without waiting, and returns how much. It spares a lone chunk the wait for another thread.</param>
internal sealed class Backlog(int maxSamples, Func<ReadOnlySpan<byte>, int>? offer = null, int maxBytes = LslLimits.BacklogBytes)
{
    private const int BatchBytes = 1 << 16;

    // Chunks that follow each other more closely than this are cheaper to send together.
    private static readonly TimeSpan LonePause = TimeSpan.FromMicroseconds(200);

    private readonly Queue<(byte[] Bytes, int Samples)> _chunks = new();
    private readonly ArrayBufferWriter<byte> _batch = new();
    private long _samples;
    private long _bytes;
    private long _lastAdded;

    // The sending thread waits in Take, and so has nothing in hand that a chunk could overtake.
    private bool _isIdle;

    public long DroppedSamples { get; private set; }

    public void Add(ReadOnlySpan<byte> bytes, int samples)
    {
        lock (_chunks)
        {
            var isLone = _isIdle && offer is not null && Stopwatch.GetElapsedTime(_lastAdded) > LonePause;
            if (!isLone)
            {
                Enqueue(bytes.ToArray(), samples);
            }
            else if (offer!(bytes) is var sent && sent < bytes.Length)
            {
                // What has begun must be finished, so it goes where nothing is dropped.
                _batch.Write(bytes[sent..]);
                Wake();
            }

            _lastAdded = Stopwatch.GetTimestamp();
        }
    }

    /// <summary>The next bytes to send, valid until the next call; empty if nothing came in time. For one thread.</summary>
    public ReadOnlyMemory<byte> Take(TimeSpan timeout)
    {
        lock (_chunks)
        {
            _batch.ResetWrittenCount();
            if (_isIdle = _chunks.Count == 0)
            {
                Monitor.Wait(_chunks, timeout);
                _isIdle = false;
            }

            while (_chunks.Count > 0 && _batch.WrittenCount < BatchBytes)
            {
                _batch.Write(Dequeue().Bytes);
            }

            return _batch.WrittenMemory;
        }
    }

    public void Wake()
    {
        lock (_chunks)
        {
            _isIdle = false;
            Monitor.Pulse(_chunks);
        }
    }

    private void Enqueue(byte[] bytes, int samples)
    {
        _chunks.Enqueue((bytes, samples));
        (_samples, _bytes) = (_samples + samples, _bytes + bytes.Length);
        while (_chunks.Count > 1 && (_samples > maxSamples || _bytes > maxBytes))
        {
            DroppedSamples += Dequeue().Samples;
        }

        Wake();
    }

    private (byte[] Bytes, int Samples) Dequeue()
    {
        var chunk = _chunks.Dequeue();
        (_samples, _bytes) = (_samples - chunk.Samples, _bytes - chunk.Bytes.Length);
        return chunk;
    }
}

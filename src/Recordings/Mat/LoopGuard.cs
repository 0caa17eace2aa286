using System.Runtime.CompilerServices;

namespace OnlineBci.Recordings.Mat;

/// <summary>
/// Ends a reader that goes round in circles. PureHDF follows a damaged file's pointers wherever they lead, and it reads at every step.
/// </summary>
internal sealed class LoopGuard(Stream file) : Stream
{
    private const int MostPasses = 1000;

    private long _bytesLeft = MostPasses * file.Length;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => file.Length;

    public override long Position { get => file.Position; set => file.Position = value; }

    public override int Read(Span<byte> buffer)
    {
        var count = file.Read(buffer);
        return (_bytesLeft -= count) >= 0 && RuntimeHelpers.TryEnsureSufficientExecutionStack()
            ? count
            : throw new InvalidDataException("its HDF5 content is damaged, and leads round in circles.");
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) => file.Seek(offset, origin);

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}

using System.Diagnostics;
using System.Net;

namespace OnlineBci.Streaming.Lsl.Builtin;

/// <summary>Reads a feed on the caller's thread. There is no queue here: a backlog waits at the sender, which bounds it.</summary>
internal sealed class BuiltinInlet(StreamInfo info, Wire wire, SampleDecoder decoder, ClockSync clock) : ILslInlet
{
    public StreamInfo Info => info;

    public double ClockOffset => clock.Offset;

    public static BuiltinInlet Open(StreamInfo info, IPEndPoint peer, Func<ClockSync> synchronise)
    {
        RequireKnownProtocol($"{info.ProtocolVersion}");
        var wire = Wire.Connect(peer);
        try
        {
            var decoder = Negotiate(wire, info);
            CheckTestPattern(wire, decoder, info);
            return new BuiltinInlet(info, wire, decoder, synchronise());
        }
        catch
        {
            wire.Dispose();
            throw;
        }
    }

    public Chunk? Pull(TimeSpan timeout)
    {
        var started = Stopwatch.GetTimestamp();
        do
        {
            if (decoder.Decode(wire.Received, out var consumed) is { } chunk)
            {
                wire.Consume(consumed);
                return chunk;
            }
        }
        while (wire.ReceiveMore(TimeSpan.FromTicks(Math.Max(0, (timeout - Stopwatch.GetElapsedTime(started)).Ticks))));

        return null;
    }

    public void Dispose()
    {
        clock.Dispose();
        wire.Dispose();
    }

    private static SampleDecoder Negotiate(Wire wire, StreamInfo info)
    {
        if (info.Uid.Any(char.IsControl))
        {
            throw new LslException("its uid is not plain text");
        }

        // liblsl sets a whole backlog aside at once, so the request is bounded in bytes too.
        var backlog = Math.Min(
            LslLimits.BacklogSeconds * (info.RateHz > 0 ? info.RateHz : 100),
            LslLimits.BacklogBytes / (sizeof(double) + info.ChannelCount * info.Format.ValueBytes()));

        // Old senders compare a string's "size" with that of their own C++ type, and fall back to protocol 1.00 if it is stated.
        string[] valueSize = info.Format == SampleFormat.String ? [] : [$"Value-Size: {info.Format.ValueBytes()}"];
        wire.SendLines(
        [
            $"LSL:streamfeed/110 {info.Uid}",
            "Native-Byte-Order: 1234",
            "Endian-Performance: 0",
            "Has-IEEE754-Floats: 1",
            "Supports-Subnormals: 1",
            .. valueSize,
            "Data-Protocol-Version: 110",
            $"Max-Buffer-Length: {(int)Math.Ceiling(backlog)}",
            "Max-Chunk-Length: 0",
            "",
        ]);

        // liblsl ends a refusal with no line break, so it shows as a closed connection.
        if (wire.ReadLine() is var status && status.Split(' ') is not [['L', 'S', 'L', '/', ..], "200", ..])
        {
            throw new LslException($"it refused the subscription with '{status}'");
        }

        var headers = wire.ReadHeaders();
        RequireKnownProtocol(headers.GetValueOrDefault("Data-Protocol-Version", "100"));
        if (!headers.GetValueOrDefault("UID", info.Uid).Equals(info.Uid, StringComparison.OrdinalIgnoreCase))
        {
            throw new LslException("another stream has taken its port");
        }

        return new SampleDecoder(info, bigEndian: headers.GetValueOrDefault("Byte-Order") == "4321");
    }

    private static void RequireKnownProtocol(string version)
    {
        if (!int.TryParse(version, out var number) || number is < 110 or >= 200)
        {
            var name = number > 0 ? $"{number / 100}.{number % 100:00}" : version;
            throw new LslException($"it speaks LSL protocol {name}, and the built-in back end only 1.10; use --lsl liblsl");
        }
    }

    private static void CheckTestPattern(Wire wire, SampleDecoder decoder, StreamInfo info)
    {
        var expected = TestPattern.For(info);
        Chunk? received;
        int consumed;
        while ((received = decoder.Decode(wire.Received, out consumed, expected.Count))?.Count != expected.Count)
        {
            wire.ReceiveMore();
        }

        wire.Consume(consumed);
        if (!SampleEncoder.Encode(received!, info).AsSpan().SequenceEqual(SampleEncoder.Encode(expected, info)))
        {
            throw new LslException("its test samples are not those of the protocol");
        }
    }
}

namespace OnlineBci.Streaming.Lsl.Builtin;

/// <summary>Serves one TCP client of an outlet: a description, or a feed of samples. Only its own thread ever waits for it.</summary>
internal sealed class OutletSession
{
    private const string FeedRequest = "LSL:streamfeed/";
    private static readonly TimeSpan PresenceCheck = TimeSpan.FromMilliseconds(200);

    private readonly Wire _wire;
    private readonly StreamInfo _info;
    private readonly Responder _responder;
    private readonly Thread _thread;
    private volatile Backlog? _backlog;
    private volatile bool _closing;

    public OutletSession(Wire wire, StreamInfo info, Responder responder)
    {
        (_wire, _info, _responder) = (wire, info, responder);
        _thread = new Thread(Serve) { IsBackground = true, Name = "LSL feed" };
    }

    public bool IsAlive => _thread.IsAlive;

    /// <summary>Where samples for this client go; null unless it is being fed.</summary>
    public Backlog? Backlog => _backlog;

    public void Start() => _thread.Start();

    public void Close(TimeSpan grace)
    {
        _closing = true;
        if (_backlog is { } backlog && grace > TimeSpan.Zero)
        {
            backlog.Wake();
            _thread.Join(grace);
        }

        _wire.Dispose();
    }

    private void Serve()
    {
        try
        {
            var request = _wire.ReadLine();
            if (request == "LSL:fullinfo")
            {
                _wire.Send(_responder.FullInfo);
            }
            else if (request == "LSL:shortinfo" && _responder.Matches(_wire.ReadLine()))
            {
                _wire.Send(_responder.ShortInfo);
            }
            else if (request == "LSL:streamfeed")
            {
                _wire.SendLines("LSL/110 505 Protocol 1.00 is not supported");
            }
            else if (request.StartsWith(FeedRequest, StringComparison.Ordinal))
            {
                Feed(request[FeedRequest.Length..].Split(' '), _wire.ReadHeaders());
            }
        }
        catch (LslException)
        {
            // The client left or misbehaved, which concerns nobody else.
        }
        finally
        {
            _backlog = null;
            _wire.Dispose();
        }
    }

    private void Feed(string[] request, Dictionary<string, string> headers)
    {
        if (Refusal(request, headers) is { } refusal)
        {
            _wire.SendLines($"LSL/110 {refusal}");
            return;
        }

        // Set before the answer goes out, so that a client misses nothing pushed after it has connected.
        var wanted = int.TryParse(headers.GetValueOrDefault("Max-Buffer-Length"), out var samples) ? samples : 0;
        var backlog = _backlog = wanted > 0 ? new Backlog(wanted, _wire.Offer) : null;
        _wire.SendLines(
            "LSL/110 200 OK", $"UID: {_info.Uid}", "Byte-Order: 1234", "Suppress-Subnormals: 0", "Data-Protocol-Version: 110", "");
        _wire.Send(SampleEncoder.Encode(TestPattern.For(_info), _info));
        _wire.StopBlocking();
        while (backlog is not null)
        {
            var closing = _closing;
            if (backlog.Take(closing ? TimeSpan.Zero : PresenceCheck) is { IsEmpty: false } bytes)
            {
                _wire.Send(bytes);
            }
            else if (closing || _wire.PeerHasLeft)
            {
                return;
            }
        }
    }

    private string? Refusal(string[] request, Dictionary<string, string> headers)
    {
        var ownSize = $"{_info.Format.ValueBytes()}";
        var needsOldEncoding = headers.GetValueOrDefault("Has-IEEE754-Floats") == "0"
            || (_info.Format != SampleFormat.String && headers.GetValueOrDefault("Value-Size", ownSize) != ownSize);
        return !int.TryParse(request[0], out var version) || version >= 200 ? "505 Version not supported"
            : request is [_, var uid, ..] && uid != _info.Uid ? "404 Not found"
            : version < 110 || needsOldEncoding ? "505 Protocol 1.00 is not supported"
            : null;
    }
}

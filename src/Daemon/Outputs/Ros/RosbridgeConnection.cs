using System.Net.WebSockets;
using System.Text;
using System.Text.Json;

namespace OnlineBci.Daemon.Outputs.Ros;

/// <summary>One WebSocket to rosbridge, speaking its protocol 2.0. Every wait is bounded. For one thread.</summary>
internal sealed class RosbridgeConnection(RosSettings settings) : IDisposable
{
    private const int MaxAnswerBytes = 1 << 16;

    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan SendTimeout = TimeSpan.FromSeconds(1);

    private readonly ClientWebSocket _socket = new();
    private Task<string> _listening = Task.FromResult("it is not connected");

    /// <param name="onComplaint">Is told each error and warning that the server sends.</param>
    public void Open(Action<string> onComplaint, CancellationToken stop)
    {
        // A bridge that hangs would otherwise collect commands, and carry them out when it wakes.
        (_socket.Options.KeepAliveInterval, _socket.Options.KeepAliveTimeout) = (TimeSpan.FromMilliseconds(500), TimeSpan.FromSeconds(1));
        _socket.Options.Proxy = null;
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(stop);
        patience.CancelAfter(ConnectTimeout);
        _socket.ConnectAsync(settings.Url!, patience.Token).GetAwaiter().GetResult();
        _listening = Task.Run(() => Listen(onComplaint), CancellationToken.None);

        // ROS 1 knows only this spelling of the type, and rosbridge for ROS 2 takes it too.
        Send($$"""{"op":"advertise","topic":{{Quoted(settings.Topic)}},"type":"geometry_msgs/{{settings.Message}}"}""");
    }

    public void Publish(Twist twist)
    {
        var (linear, angular) =
            (Vector(twist.LinearX, twist.LinearY, twist.LinearZ), Vector(twist.AngularX, twist.AngularY, twist.AngularZ));
        var velocities = $$"""{"linear":{{linear}},"angular":{{angular}}}""";

        // Without a stamp the bridge puts in its own time, which is the robot's.
        var message = settings.Message == RosMessage.Twist
            ? velocities
            : $$"""{"header":{"frame_id":{{Quoted(settings.FrameId)}}},"twist":{{velocities}}}""";
        Send($$"""{"op":"publish","topic":{{Quoted(settings.Topic)}},"msg":{{message}}}""");
    }

    public void Close()
    {
        using var patience = new CancellationTokenSource(SendTimeout);
        _socket.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, null, patience.Token).GetAwaiter().GetResult();
        _listening.Wait(SendTimeout);
    }

    public void Dispose() => _socket.Dispose();

    private void Send(string json)
    {
        if (_listening.IsCompleted)
        {
            throw new WebSocketException(_listening.Result);
        }

        using var patience = new CancellationTokenSource(SendTimeout);
        _socket.SendAsync(Encoding.UTF8.GetBytes(json), WebSocketMessageType.Text, endOfMessage: true, patience.Token).GetAwaiter()
            .GetResult();
    }

    /// <summary>Returns why the connection ended.</summary>
    private async Task<string> Listen(Action<string> onComplaint)
    {
        var buffer = new byte[MaxAnswerBytes];
        try
        {
            for (var length = 0; ;)
            {
                var part = await _socket.ReceiveAsync(buffer.AsMemory(length), CancellationToken.None);
                if (part.MessageType == WebSocketMessageType.Close)
                {
                    return "the server closed the connection";
                }

                length += part.Count;
                if (part.EndOfMessage && Complaint(buffer.AsMemory(0, length)) is { } complaint)
                {
                    onComplaint(complaint);
                }

                length = part.EndOfMessage || length == buffer.Length ? 0 : length;
            }
        }
        catch (Exception error) when (error is WebSocketException or OperationCanceledException or ObjectDisposedException)
        {
            return error.GetBaseException().Message;
        }
    }

    private static string? Complaint(ReadOnlyMemory<byte> message)
    {
        try
        {
            return JsonSerializer.Deserialize<Answer>(message.Span, JsonSerializerOptions.Web)
                is { Op: "status", Level: "error" or "warning", Msg: { } text }
                ? text[..Math.Min(text.Length, 300)]
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static string Quoted(string text) => JsonSerializer.Serialize(text);

    // Always with a decimal point: some versions of the bridge refuse a whole number for a float.
    private static string Vector(double x, double y, double z) => $$"""{"x":{{x:0.0#####}},"y":{{y:0.0#####}},"z":{{z:0.0#####}}}""";

    private sealed record Answer(string? Op, string? Level, string? Msg);
}

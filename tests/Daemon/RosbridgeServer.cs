using System.Collections.Concurrent;
using System.Net;
using System.Net.WebSockets;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Hosting;

namespace OnlineBci.Tests.Daemon;

/// <summary>
/// Stands in for rosbridge on loopback, and holds clients to its protocol 2.0: a text frame is one JSON object with a known op, a topic
/// is advertised with a known type before anything is published on it, and a message has exactly its type's fields.
/// </summary>
internal sealed class RosbridgeServer : IDisposable
{
    private readonly WebApplication _app;
    private readonly CancellationTokenSource _stop = new();

    /// <param name="existingType">The type that the topic already has in the robot.</param>
    public RosbridgeServer(int port = 0, string? existingType = null)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, port));
        _app = builder.Build();
        _app.UseWebSockets();
        _app.Run(async context => await Serve(await context.WebSockets.AcceptWebSocketAsync(), existingType));
        _app.Start();
        Port = new Uri(_app.Urls.Single()).Port;
    }

    public int Port { get; }

    /// <summary>The topic, then linear x, y, z and angular x, y, z.</summary>
    public ConcurrentQueue<string> Published { get; } = new();

    public ConcurrentQueue<string> Violations { get; } = new();

    public void Dispose()
    {
        _stop.Cancel();
        _app.StopAsync().Wait();
        ((IDisposable)_app).Dispose();
    }

    private async Task Serve(WebSocket socket, string? existingType)
    {
        var (topics, buffer) = (new Dictionary<string, string>(), new byte[4096]);
        while (await socket.ReceiveAsync(buffer.AsMemory(), _stop.Token) is { MessageType: not WebSocketMessageType.Close } frame)
        {
            try
            {
                Assert.True(frame is { MessageType: WebSocketMessageType.Text, EndOfMessage: true });
                Handle(JsonDocument.Parse(buffer.AsMemory(0, frame.Count)).RootElement, topics, existingType);
            }
            catch (Exception error)
            {
                Violations.Enqueue(error.Message);
                await socket.SendAsync(
                    JsonSerializer.SerializeToUtf8Bytes(new { op = "status", level = "error", msg = error.Message }),
                    WebSocketMessageType.Text,
                    true,
                    _stop.Token);
            }
        }

        await socket.CloseAsync(WebSocketCloseStatus.NormalClosure, null, _stop.Token);
    }

    private void Handle(JsonElement message, Dictionary<string, string> topics, string? existingType)
    {
        var topic = message.GetProperty("topic").GetString()!;
        if (message.GetProperty("op").GetString() == "advertise")
        {
            var type = Fields(message, "op", "topic", "type")[2].GetString()!;
            Assert.Matches("^geometry_msgs/(msg/)?Twist(Stamped)?$", type);
            topics[topic] = type == (existingType ?? type)
                ? type
                : throw new InvalidOperationException($"{topic} is of type {existingType}");
            return;
        }

        Assert.Equal("publish", message.GetProperty("op").GetString());
        var twist = Fields(message, "op", "topic", "msg")[2];
        if (topics[topic].EndsWith("Stamped", StringComparison.Ordinal))
        {
            var parts = Fields(twist, "header", "twist");
            (topic, twist) = ($"{topic} in {Fields(parts[0], "frame_id")[0].GetString()}", parts[1]);
        }

        var numbers = Fields(twist, "linear", "angular").SelectMany(vector => Fields(vector, "x", "y", "z")).ToList();
        Assert.All(numbers, number => Assert.Contains('.', number.GetRawText()));
        Published.Enqueue($"{topic}: {string.Join(' ', numbers.Select(number => number.GetDouble()))}");
    }

    private static JsonElement[] Fields(JsonElement message, params string[] names)
    {
        Assert.Equal(names.Order(), message.EnumerateObject().Select(field => field.Name).Order());
        return Array.ConvertAll(names, message.GetProperty);
    }
}

using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using OnlineBci.Daemon.Hosting;
using OnlineBci.Decoding;
using OnlineBci.Streaming;

namespace OnlineBci.Daemon.Api;

/// <summary>The daemon's HTTP API, on loopback. LSL has no authentication, so whatever renames or deletes comes this way.</summary>
internal sealed class ApiServer : IDisposable
{
    private const int MaxBodyBytes = 4096;

    private readonly string _token = RandomNumberGenerator.GetHexString(64, lowercase: true);
    private readonly StateFolder _state;
    private readonly WebApplication _app;

    /// <param name="port">0 for any free one.</param>
    public ApiServer(DecodingEngine engine, int port, string? statePath)
    {
        _state = new StateFolder(statePath);
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(IPAddress.Loopback, port);
            (kestrel.Limits.MaxRequestBodySize, kestrel.Limits.MaxConcurrentConnections, kestrel.AddServerHeader) =
                (MaxBodyBytes, 64, false);
        });
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, OwnedLifetime>();
        _app = builder.Build();
        _app.Use(Guard);
        _app.MapGet("/api/people", context => Reply(context, HttpStatusCode.OK, new PeopleList(engine.ListPeople())));
        MapChange("rename", change => engine.Rename(change.Name, change.To ?? ""));
        MapChange("merge", change => engine.Merge(change.Name, change.To ?? ""));
        MapChange("forget", change => engine.Forget(change.Name));
        try
        {
            _app.Start();
        }
        catch (Exception error) when (error is IOException or System.Net.Sockets.SocketException)
        {
            _state.Dispose();
            throw new InputException(
                $"Port {port} cannot be used for HTTP: {error.GetBaseException().Message}. Choose another with --http.", error);
        }

        Address = new Uri(_app.Urls.Single());
        _state.Publish(new ApiAccess(Address.Port, _token));

        void MapChange(string verb, Action<PersonChange> apply) => _app.MapPost($"/api/people/{verb}", async context =>
        {
            using var body = new StreamReader(context.Request.Body);
            apply(Json.Parse<PersonChange>(await body.ReadToEndAsync()) ?? throw new JsonException());
            await Reply(context, HttpStatusCode.OK, new PeopleList(engine.ListPeople()));
        });
    }

    public Uri Address { get; }

    public void Dispose()
    {
        _app.StopAsync(TimeSpan.FromSeconds(1)).GetAwaiter().GetResult();
        ((IDisposable)_app).Dispose();
        _state.Dispose();
    }

    private async Task Guard(HttpContext context, RequestDelegate next)
    {
        try
        {
            await (Refusal(context.Request) is var (status, reason) ? Reply(context, status, new ApiError(reason)) : next(context));
        }
        catch (InputException error)
        {
            await Reply(context, HttpStatusCode.BadRequest, new ApiError(error.Message));
        }
        catch (JsonException)
        {
            await Reply(
                context, HttpStatusCode.BadRequest, new ApiError("""The body must be JSON such as {"name": "person-1", "to": "A"}."""));
        }
    }

    private (HttpStatusCode Status, string Reason)? Refusal(HttpRequest request)
    {
        // A web page can reach loopback too, by its own name or across origins.
        var isForeign = request.Host.Host is not ("127.0.0.1" or "localhost")
            || request.Headers.Origin.Any(origin => origin != $"http://{request.Host}");
        return isForeign ? (HttpStatusCode.Forbidden, "Only this machine's own address may be used, from its own origin.")
            : HttpMethods.IsGet(request.Method) || HasToken(request) ? null
            : (HttpStatusCode.Unauthorized, "A change needs the token from api.json in the state folder.");
    }

    private bool HasToken(HttpRequest request) =>
        CryptographicOperations.FixedTimeEquals(
            Encoding.UTF8.GetBytes($"{request.Headers.Authorization}"), Encoding.UTF8.GetBytes($"Bearer {_token}"));

    private static Task Reply(HttpContext context, HttpStatusCode status, object body)
    {
        (context.Response.StatusCode, context.Response.ContentType) = ((int)status, "application/json");
        return context.Response.WriteAsync(Json.Line(body));
    }

    /// <summary>The command answers Ctrl+C and SIGTERM, and stops the server when it is done.</summary>
    private sealed class OwnedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}

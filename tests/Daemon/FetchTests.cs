using System.Collections.Concurrent;
using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Time.Testing;
using OnlineBci.Daemon.Sources;
using OnlineBci.Recordings.Presets;

namespace OnlineBci.Tests.Daemon;

/// <summary>Downloads from a server on loopback, which does to each request what the next of its faults says.</summary>
public sealed class FetchTests : IDisposable
{
    private static readonly byte[] Edf = SampleFiles.Edf([.. PresetCatalog.Load("physionet-four").Channels], 160, 4, (_, n) => n, _ => "");

    private readonly Scratch _scratch = new();
    private readonly ConcurrentQueue<string> _faults = [], _requests = [];
    private readonly WebApplication _server;

    public FetchTests()
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        _server = builder.Build();
        _server.Run(Serve);
        _server.Start();
    }

    public void Dispose()
    {
        ((IDisposable)_server).Dispose();
        _scratch.Dispose();
    }

    [Fact]
    public void It_fetches_what_is_missing_of_the_chosen_people_and_goes_on_where_it_was_stopped()
    {
        var kept = _scratch.Write("S002/S002R04.edf", "mine");
        _scratch.Write("S002/S002R08.edf.part", Edf[..1000]);
        _faults.Enqueue("503");

        var json = Fetch("--people", "2", "--json").Json;
        Assert.Equal((4, 3), (json.GetProperty("files").GetInt32(), json.GetProperty("downloaded").GetInt32()));
        Assert.Equal(["/S002/S002R08.edf 1000", "/S002/S002R08.edf 1000", "/S002/S002R12.edf 0", "/S002/S002R01.edf 0"], _requests);
        Assert.All(Directory.GetFiles(_scratch.PathOf("S002")).Except([kept]), path => Assert.Equal(Edf, File.ReadAllBytes(path)));
        Assert.Equal("mine", File.ReadAllText(kept));
    }

    [Theory]
    [InlineData("404", "answers 404")]
    [InlineData("page", "is not the recording")]
    [InlineData("short", "cut off")]
    public void What_is_not_the_file_fails_at_once_and_leaves_nothing(string fault, string cause)
    {
        _faults.Enqueue(fault);
        var outcome = Fetch("--people", "1");
        Assert.Equal((1, 1), (outcome.ExitCode, _requests.Count));
        Assert.Contains(cause, outcome.Log);
        Assert.DoesNotContain("   at ", outcome.Log);
        Assert.Empty(Directory.GetFiles(_scratch.Folder, "*", SearchOption.AllDirectories));
    }

    [Theory]
    [InlineData("0 3000 6000 9000 12000 15000 18000", "cut", "cut", "cut", "cut", "cut", "cut")]
    [InlineData("0 3000", "cut", "no ranges")]
    public void A_download_that_keeps_being_cut_off_ends_whole(string starts, params string[] faults)
    {
        Array.ForEach(faults, _faults.Enqueue);
        Download();
        Assert.Equal(starts, string.Join(' ', _requests.Select(request => request.Split(' ')[1])));
        Assert.Equal(Edf, File.ReadAllBytes(_scratch.PathOf("a")));
    }

    [Fact]
    public void It_gives_up_after_five_tries_without_progress_and_keeps_what_came()
    {
        Array.ForEach(["cut", "503", "429", "503", "503", "503"], _faults.Enqueue);
        Assert.Contains("Run the command again", Assert.Throws<IOException>(Download).Message);
        Assert.Equal(5, _requests.Count);
        Assert.Equal(Edf[..3000], File.ReadAllBytes(_scratch.PathOf("a.part")));
    }

    [Fact]
    public void For_a_data_set_under_an_agreement_it_says_where_to_apply() =>
        Cli.Run("datasets", "fetch", "deap", "--mirror", _server.Urls.Single()).AssertRefused("Apply", "eecs.qmul.ac.uk");

    [Fact]
    public void Someone_who_is_not_in_the_data_set_is_refused() => Fetch("--people", "110").AssertRefused("--people", "1 to 109");

    private Outcome Fetch(params string[] flags) =>
        Cli.Run(["datasets", "fetch", "physionet-left-right", "--data", _scratch.Folder, "--mirror", _server.Urls.Single(), .. flags]);

    private void Download()
    {
        using var downloader = new Downloader(new NoPauses(), Serilog.Core.Logger.None);
        downloader.Fetch(new Uri($"{_server.Urls.Single()}/a"), _scratch.PathOf("a"), _ => { }, _ => { }, default).GetAwaiter().GetResult();
    }

    private async Task Serve(HttpContext context)
    {
        var (response, from) = (context.Response, (int?)context.Request.GetTypedHeaders().Range?.Ranges.Single().From ?? 0);
        _requests.Enqueue($"{context.Request.Path} {from}");
        _faults.TryDequeue(out var fault);
        if (int.TryParse(fault, out var status))
        {
            response.StatusCode = status;
            return;
        }

        var body = fault switch
        {
            "page" => "<html>Please sign in</html>"u8.ToArray(),
            "no ranges" => Edf,
            "short" => Edf[..^9],
            _ => Edf[from..],
        };
        if (from > 0 && fault != "no ranges")
        {
            (response.StatusCode, response.Headers.ContentRange) = (206, $"bytes {from}-{Edf.Length - 1}/{Edf.Length}");
        }

        response.ContentLength = body.Length;
        await response.Body.WriteAsync(fault == "cut" ? body[..3000] : body);
    }

    /// <summary>Pauses between tries end at once, and the long wait for a silent server never does.</summary>
    private sealed class NoPauses : FakeTimeProvider
    {
        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
            base.CreateTimer(callback, state, dueTime.TotalSeconds < 30 ? TimeSpan.Zero : dueTime, period);
    }
}

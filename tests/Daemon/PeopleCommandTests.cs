using System.Net;
using OnlineBci.Daemon.Outputs;
using OnlineBci.Daemon.Storage;
using OnlineBci.Recordings;
using OnlineBci.Recordings.Simulation;

namespace OnlineBci.Tests.Daemon;

public sealed class PeopleCommandTests : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public void People_are_listed_renamed_merged_and_forgotten_in_the_running_daemon()
    {
        Cli.Run(_lab, "people", "list").AssertRefused("No daemon");
        using var run = new Cli(_lab, ["run", "--lsl", "builtin", "--json"]);
        var people = Enumerable.Range(1, 3).Select(seed => new SimulatedPerson(Scenario.Demo with { TrialsPerPerson = 8 }, seed)).ToList();
        using var amplifier = new VirtualAmplifier(_lab.Builtin(), "Amp", people[0].Signal);
        run.WaitForLog("Connected to", times: 2);
        amplifier.Play(Playlist.Join(people), speed: 30, TestContext.Current.CancellationToken);
        run.WaitForLog("Now decoding person-3");

        Assert.Equal(["person-1", "person-2", "person-3"], Names("list"));
        Assert.Equal(["[A]", "person-2", "person-3"], Names("rename", "person-1", "[A]"));
        Cli.Run(_lab, "people", "rename", "person-2", "[a]").AssertRefused("merge them");
        Assert.Equal(["[A]", "person-3"], Names("merge", "person-2", "[A]"));

        // Of 16 trials, one may straddle each change and be left out.
        Assert.Matches(@"\[A\] +1[456]", Cli.Run(_lab, "people", "list").Output);
        Assert.Equal(["person-3"], Names("forget", "[A]"));
        Cli.Run(_lab, "people", "forget", "nobody").AssertRefused("Nobody is called 'nobody'");
        Assert.Equal("person-3", $"{Assert.Single(run.Stop()["people"]).GetProperty("name")}");
        Cli.Run(_lab, "people", "list").AssertRefused("No daemon");
    }

    [Fact]
    public void The_API_refuses_other_hosts_other_origins_and_changes_without_the_token()
    {
        var state = Path.Combine(_lab.Home, "mine");
        using var run = new Cli(_lab, ["run", "--lsl", "builtin", "--state", state, "--predictions", Path.Combine(_lab.Home, "p.csv")]);
        run.WaitForLog("Waiting");
        var access = StateFolder.ReadAccess(state);
        var token = ("Authorization", $"Bearer {access.Token}");

        Assert.Equal(HttpStatusCode.OK, Send(null));
        Assert.Equal(HttpStatusCode.Forbidden, Send(null, ("Host", "rebound.example")));
        Assert.Equal(HttpStatusCode.Forbidden, Send("{}", token, ("Origin", "http://other.example")));
        Assert.Equal(HttpStatusCode.Unauthorized, Send("""{"name": "x"}"""));
        Assert.Equal(HttpStatusCode.Unauthorized, Send("""{"name": "x"}""", ("Authorization", "Bearer wrong")));
        Assert.Equal(HttpStatusCode.BadRequest, Send("""{"name": null}""", token));
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, Send(new string(' ', 5000), token));
        Assert.True(OperatingSystem.IsWindows()
            || File.GetUnixFileMode(Path.Combine(state, "api.json")) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));
        Cli.Run(_lab, "run", "--lsl", "builtin", "--state", state).AssertRefused("Another daemon");
        Cli.Run(_lab, "run", "--lsl", "builtin", "--predictions", Path.Combine(_lab.Home, "p.csv")).AssertRefused("another process");

        HttpStatusCode Send(string? body, params (string Name, string Value)[] headers)
        {
            using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
            using var request = new HttpRequestMessage(
                body is null
                    ? HttpMethod.Get
                    : HttpMethod.Post, $"http://127.0.0.1:{access.Port}/api/people{(body is null ? "" : "/forget")}");
            request.Content = body is null ? null : new StringContent(body);
            Array.ForEach(headers, header => request.Headers.Add(header.Name, header.Value));
            return client.Send(request).StatusCode;
        }
    }

    private IEnumerable<string> Names(params string[] arguments) =>
        Cli.Run(_lab, ["people", .. arguments, "--json"])["people"].Select(person => $"{person.GetProperty("name")}");
}

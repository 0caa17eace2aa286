using System.Net;
using System.Net.Http.Headers;
using OnlineBci.Streaming;
using Serilog;

namespace OnlineBci.Daemon.Sources;

/// <summary>
/// Downloads files. Each is written as NAME.part and gets its name only when it is whole and reads, so that a download which is cut off, or
/// stopped and run again, goes on where it was.
/// </summary>
internal sealed class Downloader(TimeProvider time, ILogger log) : IDisposable
{
    // In a row, without getting any further.
    private const int MaxFailures = 5;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private readonly HttpClient _client =
        new() { Timeout = Timeout.InfiniteTimeSpan, DefaultRequestHeaders = { { "User-Agent", "online-bci" } } };

    /// <param name="check">Throws an <see cref="InputException"/> if the file at a path is not what it should be.</param>
    /// <param name="progress">Is told the fraction of this file.</param>
    public async Task Fetch(Uri url, string path, Action<string> check, Action<double> progress, CancellationToken stop)
    {
        var (part, furthest) = ($"{path}.part", 0L);
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        for (var failures = 0; await Attempt(url, part, progress, stop) is { } failure;)
        {
            var length = File.Exists(part) ? new FileInfo(part).Length : 0;
            (failures, furthest) = (length > furthest ? 1 : failures + 1, Math.Max(length, furthest));
            if (failures == MaxFailures)
            {
                throw new IOException($"{url} cannot be downloaded: {failure}. Run the command again to go on from here.");
            }

            var pause = TimeSpan.FromSeconds(Math.Pow(2, failures - 2));
            log.Warning("{Url}: {Failure}. Trying again in {Seconds} s", url, failure, pause.TotalSeconds);
            await Task.Delay(pause, time, stop);
        }

        try
        {
            check(part);
            File.Move(part, path);
        }
        catch (InputException error)
        {
            File.Delete(part);
            throw new IOException($"What {url} sent is not the recording, and is thrown away. {error.Message}", error);
        }
    }

    public void Dispose() => _client.Dispose();

    /// <summary>Returns why it is worth trying again, or null when the file is whole.</summary>
    private async Task<string?> Attempt(Uri url, string part, Action<double> progress, CancellationToken stop)
    {
        using var silence = new CancellationTokenSource(Patience, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(silence.Token, stop);
        try
        {
            var had = File.Exists(part) ? new FileInfo(part).Length : 0;
            using var request =
                new HttpRequestMessage(HttpMethod.Get, url) { Headers = { Range = had > 0 ? new RangeHeaderValue(had, null) : null } };
            using var response = await _client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, either.Token);
            var (status, range) = (response.StatusCode, response.Content.Headers.ContentRange);
            if (status == HttpStatusCode.RequestedRangeNotSatisfiable && range?.Length == had)
            {
                return null;
            }

            if (status == HttpStatusCode.RequestedRangeNotSatisfiable || (status == HttpStatusCode.PartialContent && range?.From != had))
            {
                File.Delete(part);
                return "what was there does not fit the server's file";
            }

            if (!response.IsSuccessStatusCode)
            {
                var answer = $"the server answers {(int)status} {response.ReasonPhrase}";
                return (int)status is >= 500 or 408 or 429 ? answer : throw new IOException($"{url} cannot be downloaded: {answer}.");
            }

            // A server that does not know ranges sends everything.
            await using var file = new FileStream(part, status == HttpStatusCode.PartialContent ? FileMode.Append : FileMode.Create);
            var (total, buffer) = (range?.Length ?? response.Content.Headers.ContentLength, new byte[1 << 16]);
            await using var body = await response.Content.ReadAsStreamAsync(either.Token);
            for (int count; (count = await Receive(body, buffer, either.Token)) > 0; silence.CancelAfter(Patience))
            {
                await file.WriteAsync(buffer.AsMemory(0, count), CancellationToken.None);
                progress((double)file.Length / total ?? 0);
            }

            return file.Length < total ? "it was cut off" : null;
        }
        catch (Exception error)
            when (error is HttpRequestException || (error is OperationCanceledException && !stop.IsCancellationRequested))
        {
            return error is HttpRequestException ? error.Message.TrimEnd('.') : $"nothing came for {Patience.TotalSeconds} s";
        }
    }

    // Tells a failure of the network, which is tried again, from one of the disk, which is not.
    private static async Task<int> Receive(Stream body, byte[] buffer, CancellationToken stop)
    {
        try
        {
            return await body.ReadAsync(buffer, stop);
        }
        catch (IOException error)
        {
            throw new HttpRequestException("it was cut off", error);
        }
    }
}

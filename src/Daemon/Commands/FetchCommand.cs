using System.CommandLine;
using OnlineBci.Daemon.Hosting;
using OnlineBci.Daemon.Sources;
using OnlineBci.Recordings;
using OnlineBci.Recordings.Presets;
using OnlineBci.Streaming;

namespace OnlineBci.Daemon.Commands;

internal sealed class FetchCommand : BciCommand
{
    private readonly Argument<string> _preset = new("PRESET") { Description = "A name from 'online-bci datasets', or a file." };
    private readonly Option<string> _data, _people, _mirror;

    public FetchCommand()
        : base("fetch", "Download an open data set. Files that are there already are kept, and one that was cut off goes on.")
    {
        Add(_preset);
        _data = AddFlag("--data", "DIR", "Where to put it. Default: a folder named after the preset.");
        _people = AddFlag("--people", "1-12", "Whose recordings, by number. Default: everyone's.");
        _mirror = AddFlag("--mirror", "URL", "Another server's folder with the same files.");
        AddCommonFlags();
    }

    protected override void Execute(ParseResult arguments, CommandHost host)
    {
        var name = arguments.GetRequiredValue(_preset);
        var preset = PresetCatalog.Load(name);
        if (preset.Source is not { Url: not null } source)
        {
            throw new InputException(preset.Source is { Page: var page }
                ? $"'{name}' cannot be downloaded from here. Apply for it, or accept its terms, " +
                  $"at {page} and then name its folder with --data."
                : $"The preset '{name}' does not say where its data is to be had.");
        }

        var address = (arguments.GetValue(_mirror) ?? source.Url).TrimEnd('/');
        var server = Uri.TryCreate($"{address}/", UriKind.Absolute, out var url) && url.Scheme is "http" or "https"
            ? url
            : throw new InputException($"'{address}' is not an address that starts with http:// or https://.");
        var folder = arguments.GetValue(_data) ?? Path.GetFileNameWithoutExtension(name);
        var files = FilesOf(
            preset, source, ReadingFlags.Ranges(_people.Name, arguments.GetValue(_people) ?? $"1-{source.People}", source.People));
        var missing = files.FindAll(file => !File.Exists(Path.Combine(folder, file)));
        try
        {
            Directory.CreateDirectory(folder);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"The folder '{folder}' cannot be made: {error.Message} Choose another with --data.", error);
        }

        using var downloader = new Downloader(TimeProvider.System, host.Log);
        host.Terminal.WithProgress("Downloading", progress =>
        {
            foreach (var (index, file) in missing.Index())
            {
                host.Log.Information("Fetching {File}, {Number} of {Count}", file, index + 1, missing.Count);
                downloader.Fetch(
                    new Uri(server, file),
                    Path.Combine(folder, file),
                    Check,
                    fraction => progress((index + fraction) / missing.Count),
                    host.Stop)
                    .GetAwaiter().GetResult();
            }
        });

        if (WantsJson(arguments))
        {
            Json.Print(new { Folder = folder, Files = files.Count, Downloaded = missing.Count, preset.Credit });
        }
        else
        {
            Console.WriteLine(
                PlainText.Escape($"'{folder}' has the {files.Count} files, {missing.Count} of them new. Credit: {preset.Credit}"));
        }

        void Check(string path)
        {
            if (RecordingFile.Open(path, preset with { LabelFile = null }) is FileRecording { IsCutOff: true })
            {
                throw new InputException("It is cut off. Run the command again, or try another server with --mirror.");
            }
        }
    }

    private static List<string> FilesOf(Preset preset, DatasetSource source, int[] people) =>
    [
        .. (from person in people
            from part in preset.Learn.Concat(preset.HeldOut).Concat(preset.Rest).DefaultIfEmpty("")
            select source.File.Replace("{person}", source.Prefix + $"{person}".PadLeft(source.Digits, '0'), StringComparison.Ordinal)
                .Replace("{part}", part, StringComparison.Ordinal))
        .Distinct()
        .Select(file =>
            file.Split('/').All(step => step is not ("" or "." or "..") && step.IndexOfAny(['\\', ':']) < 0 && !step.Any(char.IsControl))
            ? file
            : throw new InputException($"The preset's source.file gives '{file}', which is not a file below the data's folder.")),
    ];
}

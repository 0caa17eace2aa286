using System.CommandLine;
using OnlineBci.Daemon.Hosting;
using OnlineBci.Recordings.Presets;

namespace OnlineBci.Daemon.Commands;

/// <summary><c>datasets list</c>, which is also what <c>datasets</c> alone does.</summary>
internal sealed class DatasetsCommand : BciCommand
{
    private DatasetsCommand(string name, string description)
        : base(name, description) => AddCommonFlags();

    public static Command Group() => new DatasetsCommand("datasets", "List the data sets that have a preset, and download the open ones.")
    {
        new DatasetsCommand("list", "List the presets."),
        new FetchCommand(),
    };

    protected override void Execute(ParseResult arguments, CommandHost host)
    {
        var presets = PresetCatalog.Names.Select(name => (Name: name, Preset: PresetCatalog.Load(name))).ToList();
        if (WantsJson(arguments))
        {
            Json.Print(new
            {
                Datasets = presets.Select(each => new
                {
                    each.Name,
                    each.Preset.Title,
                    each.Preset.Classes,
                    each.Preset.Credit,
                    each.Preset.Source?.Page,
                    CanFetch = each.Preset.Source?.Url is not null,
                    each.Preset.Tried,
                }),
            });
            return;
        }

        Tables.Print(
            ["Preset", "Data", "Classes", "Fetch", "Tried on its files"],
            presets.Select(each => (string[])
            [
                each.Name, each.Preset.Title.Split(':')[0], $"{each.Preset.Classes.Count}", each.Preset.Source?.Url is null ? "" : "yes",
                each.Preset.Tried ? "yes" : "",
            ]));
        Console.WriteLine("'online-bci datasets fetch PRESET' downloads one, or says where it is to be had.");
    }
}

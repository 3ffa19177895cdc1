using System.CommandLine;
using UncleVal.Cli.Arguments;

namespace UncleVal.Cli.Help;

/// <summary>Sorts a command's options under the headings of its help.</summary>
internal static class OptionGroups
{
    private static readonly string[] Output =
    [
        "--out",
        "--overwrite",
        "--resume",
        "--json",
        "--tables",
        "--every-cell",
        "--report",
        "--figures",
        "--figure-format",
        "--suffix",
        "--replace",
        "--checkpoint",
        "--tensorboard",
    ];

    /// <summary>The groups that have options, in the order of the help. Hidden options are in none.</summary>
    public static IEnumerable<(string Heading, Option[] Options)> Of(Command command)
    {
        List<(string Heading, string[] Names)> groups = [("Output", Output)];

        // Elsewhere the same names mean other things, as --objects does in simulate.
        if (command.Arguments.Any(argument => argument.Name == "CATALOG"))
        {
            groups.Add(("Reading the catalog", NamesAddedBy(probe => new CatalogArguments(probe))));
            groups.Add(("Choosing the light curves", NamesAddedBy(probe => new SelectionArguments(probe))));
            groups.Add(("The model and its training", NamesAddedBy(RecipeArguments.AddTo)));
        }

        // An option of no group has the index -1, and so comes first.
        return command
            .Options.Where(option => !option.Hidden && !option.Recursive)
            .GroupBy(option => groups.FindIndex(group => group.Names.Contains(option.Name)))
            .OrderBy(group => group.Key)
            .Select(group => (group.Key < 0 ? "Options" : groups[group.Key].Heading, group.ToArray()));
    }

    private static string[] NamesAddedBy(Func<Command, object> addOptions)
    {
        var probe = new Command("probe");
        addOptions(probe);
        return [.. probe.Options.Select(option => option.Name)];
    }
}

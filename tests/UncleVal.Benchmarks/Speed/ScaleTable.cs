namespace UncleVal.Benchmarks.Speed;

/// <summary>The time and memory of each command, on a tenth of DP1's size and on all of it.</summary>
internal static class ScaleTable
{
    private static readonly (string Name, long Measurements, bool IsFlat)[] Catalogs =
    [
        ("27m", 27_000_000, false),
        ("269m", 269_000_000, false),
        ("27m-flat", 27_000_000, true),
        ("270m-flat", 270_000_000, true),
    ];

    private static readonly string[] Commands = ["train", "score", "evaluate", "detrend", "variables"];

    /// <param name="output">Receives the table.</param>
    /// <param name="only">The catalogs and the commands to measure. Naming none of a kind means all of it.</param>
    public static void Run(TextWriter output, params string[] only)
    {
        string[] catalogNames = [.. Catalogs.Select(catalog => catalog.Name)];
        if (only.Except(catalogNames).Except(Commands).Any())
            throw new ArgumentException($"The names are: {string.Join(", ", catalogNames.Concat(Commands))}.");
        string[] Chosen(string[] all) => all.Intersect(only).Any() ? [.. all.Intersect(only)] : all;

        output.WriteLine("| catalog | command | seconds | peak memory, MB |\n| --- | --- | --- | --- |");
        foreach ((string name, long measurements, bool isFlat) in Catalogs)
        {
            if (!Chosen(catalogNames).Contains(name))
                continue;
            foreach ((string command, double seconds, long peak) in Measure(measurements, isFlat, Chosen(Commands)))
                output.WriteLine($"| {name} | {command} | {seconds:F1} | {peak / 1e6:F0} |");
        }
    }

    private static IEnumerable<(string Command, double Seconds, long PeakBytes)> Measure(
        long measurements,
        bool isFlat,
        string[] chosen
    )
    {
        using var folder = new TempFolder();
        string catalog = folder["catalog"];
        string model = folder["model.zip"];
        string[] layout = isFlat ? ["--flat"] : [];
        bool needsModel = chosen.Contains("score") || chosen.Contains("evaluate");
        string[][] commands =
        [
            ["train", catalog, "--out", model, "--seed", "1"],
            ["score", catalog, "--model", model, "--out", folder["output/scored"]],
            ["evaluate", catalog, "--model", model, "--split", "all"],
            ["detrend", catalog, "--out", folder["output/detrended"]],
            ["variables", catalog, "--out", folder["output/variables.parquet"]],
        ];

        yield return Watch("simulate", Runs.Uncleval([.. Surveys.Simulate(catalog, measurements), .. layout]));
        foreach (string[] command in commands)
        {
            if (chosen.Contains(command[0]) || (command[0] == "train" && needsModel))
                yield return Watch(command[0], Runs.Uncleval(command));
        }

        // Scoring and detrending write a copy, so they cannot be quicker than this.
        yield return Watch("cp -r", ["cp", "-r", catalog, folder["output/copy"]]);

        // Each output is deleted at once, so that the disk holds two copies at most.
        (string, double, long) Watch(string name, string[] command)
        {
            Directory.CreateDirectory(folder["output"]);
            (double seconds, long peak) = Runs.Watch(command);
            Directory.Delete(folder["output"], recursive: true);
            return (name, seconds, peak);
        }
    }
}

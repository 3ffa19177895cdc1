namespace UncleVal.Benchmarks.Speed;

/// <summary>
/// The time and memory of each command, on a tenth of DP1's size and on all of it. It needs about 20 GB of disk.
/// </summary>
internal static class ScaleTable
{
    public static void Run(TextWriter output)
    {
        output.WriteLine("| catalog | command | seconds | peak memory, MB |\n| --- | --- | --- | --- |");
        foreach (
            (string name, long measurements, string[] layout) in new (string, long, string[])[]
            {
                ("27M, HATS", 27_000_000, []),
                ("269M, HATS", 269_000_000, []),
                ("27M, flat and unsorted", 27_000_000, ["--flat"]),
            }
        )
        {
            using var folder = new TempFolder();
            string catalog = folder["catalog"],
                model = folder["model.zip"];
            string[][] commands =
            [
                [.. Surveys.Simulate(catalog, measurements), .. layout],
                ["train", catalog, "--out", model, "--seed", "1"],
                ["score", catalog, "--model", model, "--out", folder["scored"]],
                ["evaluate", catalog, "--model", model, "--split", "all"],
            ];
            foreach (string[] command in commands)
            {
                (double seconds, long peak) = Runs.Watch(Runs.Uncleval(command));
                output.WriteLine($"| {name} | {command[0]} | {seconds:F1} | {peak / 1e6:F0} |");
            }

            // Scoring writes a copy, so it cannot be quicker than this.
            Directory.Delete(folder["scored"], recursive: true);
            output.WriteLine(
                $"| {name} | `cp -r`, for comparison | {Runs.Watch(["cp", "-r", catalog, folder["copy"]]).Seconds:F1} "
                    + "| |"
            );
        }
    }
}

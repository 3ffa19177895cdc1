namespace UncleVal.Benchmarks.Speed;

/// <summary>
/// The simulated catalogs of the benchmarks: six bands of 30 epochs, with some variables and some flagged measurements.
/// </summary>
internal static class Surveys
{
    public const string Nest = "objectForcedSource";

    private const int PerObject = 6 * 30;

    public static long Objects(long measurements) => (measurements + PerObject - 1) / PerObject;

    /// <summary>The tool's arguments.</summary>
    public static string[] Simulate(string folder, long measurements) =>
        [
            "simulate",
            "--out",
            folder,
            "--objects",
            $"{Objects(measurements)}",
            "--variables",
            "0.03",
            "--flagged",
            "0.02",
        ];

    public static string Create(string folder, long measurements)
    {
        Runs.Seconds(Runs.Uncleval(Simulate(folder, measurements)));
        return folder;
    }

    public static string[] Partitions(string folder) =>
        [.. Directory.GetFiles(folder, "Npix=*", SearchOption.AllDirectories).Order()];
}

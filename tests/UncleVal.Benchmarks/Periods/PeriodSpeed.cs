using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Microsoft.ML;
using UncleVal.Benchmarks.Speed;
using UncleVal.Periods;
using UncleVal.Rows;
using UncleVal.Rows.Objects;
using UncleVal.Search;

namespace UncleVal.Benchmarks.Periods;

/// <summary>
/// The period search's speed beside astropy's and finufft's scans of the same curves on the same grids. It needs a
/// python3 on PATH with astropy 7.2 or later, finufft and pandas, as conda-forge has them.
/// </summary>
internal static class PeriodSpeed
{
    /// <summary>One object in so many is timed.</summary>
    private const int Every = 40;

    /// <summary>Our work is repeated for this long, once to compile it and once to time it.</summary>
    private static readonly TimeSpan Duration = TimeSpan.FromSeconds(1);

    public static void Run(TextWriter output, string[] words)
    {
        using var folder = new TempFolder();
        output.WriteLine(Comparison.Header);
        string[] names = words.Length > 0 ? words : ["lyrae", "lyrae-30", "asas", "quasars", "ztf-long", "cores"];
        foreach (string name in names)
        {
            foreach (string row in name == "cores" ? [OnTwoCores(folder)] : OnOneCore(PeriodSet.Named(name), folder))
                output.WriteLine(row);
        }
    }

    /// <summary>Runs the peers' script, and gives the cells of the lines that it prints.</summary>
    public static IEnumerable<string[]> Python(string job, string path)
    {
        string script = Repository.PathOf("tests/UncleVal.Benchmarks/Periods/peers.py");
        var start = new ProcessStartInfo(Needs.Python("astropy", "finufft", "pandas"), [script, job, path])
        {
            RedirectStandardOutput = true,
        };
        start.Environment["OMP_NUM_THREADS"] = "1";
        using Process python = Process.Start(start)!;
        string lines = python.StandardOutput.ReadToEnd();
        python.WaitForExit();
        return python.ExitCode == 0
            ? lines.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split('\t'))
            : throw new InvalidOperationException("The peers' script failed.");
    }

    private static string[] OnOneCore(PeriodSet set, TempFolder folder)
    {
        PeriodInput[] inputs = Read(set.Write(folder, "parquet", Every));
        var scans = inputs
            .Select(input => new ScaledCurve(input))
            .Select(curve => (Curve: curve, FrequencyGrid.For(curve, PeriodRange.Default).Grid))
            .Select(one => new
            {
                one.Curve.Times,
                Values = one.Curve.ScanValues,
                Weights = one.Curve.ScanWeights,
                one.Grid.Step,
                one.Grid.Count,
            })
            .ToArray();
        File.WriteAllText(folder["scans.json"], JsonSerializer.Serialize(scans));

        Dictionary<string, double> peers = Python("times", folder["scans.json"])
            .ToDictionary(cells => cells[0], cells => double.Parse(cells[1], CultureInfo.InvariantCulture));
        (string astropy, double fastest) = peers.Where(peer => peer.Key != "finufft").MinBy(peer => peer.Value);
        double scan = Milliseconds(scans, one =>
            LombScargle.Scan(one.Times, one.Values, one.Weights, one.Step, new float[one.Count])
        );
        double search = Milliseconds(inputs, input => PeriodSearch.Run(input, PeriodRange.Default));
        string work = $"{set.Name}, {scans.Average(one => one.Count):F0} frequencies";
        return
        [
            Comparison.Speed($"{work}: scan", astropy, scan, fastest, "ms", 5),
            Comparison.Speed($"{work}: scan", "finufft", scan, peers["finufft"], "ms", null),
            Comparison.Speed($"{work}: whole search", $"{astropy}, scan alone", search, fastest, "ms", 1),
        ];
    }

    private static string OnTwoCores(TempFolder folder)
    {
        string catalog = PeriodSet.Named("quasars").Write(folder, "parquet");
        string[] command = Runs.Uncleval("periods", catalog, "--out", folder["periods.csv"], "--overwrite");
        double one = Runs.Seconds(Runs.OnCores(1, command));
        double two = Runs.Seconds(Runs.OnCores(2, command));
        return Comparison.Speed("`periods` on the quasars, two cores", "one core", two, one, "s", 1.8);
    }

    private static PeriodInput[] Read(string path)
    {
        var ml = new MLContext();
        var input = new SearchInput(ml, ml.Data.LoadLightCurves(path), model: null, new(), joinedIds: []);
        using var objects = new WholeObjects(input.Data, input.Selection, cluster: null);
        List<PeriodInput>[] shares = objects.Run(
            new CurveScan(""),
            () => new List<PeriodInput>(),
            (own, bands) => own.Add(PeriodInput.Of(bands, correctsTimes: true))
        );
        return
        [
            .. shares.SelectMany(share => share).Where(one => PeriodSearch.Scan(one, PeriodRange.Default).Count > 0),
        ];
    }

    /// <summary>The processor time of the whole process for one curve, so garbage collection counts too.</summary>
    private static double Milliseconds<T>(T[] curves, Action<T> work)
    {
        double Round()
        {
            TimeSpan start = Environment.CpuUsage.TotalTime;
            int done = 0;
            for (; Environment.CpuUsage.TotalTime - start < Duration; done += curves.Length)
                Array.ForEach(curves, work);
            return (Environment.CpuUsage.TotalTime - start).TotalMilliseconds / done;
        }

        Round();
        return Round();
    }
}

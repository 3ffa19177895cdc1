using Microsoft.ML;

namespace UncleVal.Benchmarks.Speed;

/// <summary>The table of docs/speed.md.</summary>
internal sealed class SpeedTable : IDisposable
{
    private const long TenMillion = 10_000_000;
    private const long TenthOfDp1 = 27_000_000;
    private const string FlushedCopy = "`cp -r`, flushed to the disk as ours is";

    private readonly TempFolder folder = new();
    private readonly MLContext ml = new(seed: 1);
    private readonly Lazy<TimedFit> plain;
    private readonly Lazy<TimedFit> rippled;
    private readonly Lazy<TimedFit> classic;
    private readonly Lazy<string> catalog;
    private readonly Lazy<string> model;

    public SpeedTable()
    {
        plain = new(() => new TimedFit(Truths.LikeDp1, new UncleCalibrateOptions()));
        rippled = new(() => new TimedFit(Truths.Rippled, new UncleCalibrateOptions()));
        classic = new(() => new TimedFit(Truths.LikeDp1, ClassicRecipe));
        catalog = new(() => Surveys.Create(folder["catalog"], TenMillion));
        model = new(() =>
        {
            ml.Model.Save(WithNetwork, null, folder["model.zip"]);
            return folder["model.zip"];
        });
    }

    private static UncleCalibrateOptions ClassicRecipe =>
        UncleCalibrateOptions.Classic() with
        {
            MaxSteps = 400,
            Cuts = new TrainingCuts(),
        };

    /// <summary>
    /// The default model keeps its network only where that helps. Scoring is timed with one that has: the slower kind.
    /// </summary>
    private UncleCalibrateTransformer WithNetwork =>
        rippled.Value.Model.Summary.HiddenSizes.Count > 0
            ? rippled.Value.Model
            : throw new InvalidOperationException(
                "The default model dropped its network, so it is not the one to time."
            );

    private string Scratch => folder["scratch"];

    /// <param name="output">Receives the table.</param>
    /// <param name="only">The groups of rows to measure, or none for all.</param>
    public void Run(TextWriter output, string[] only)
    {
        Dictionary<string, Func<IEnumerable<string>>> groups = new()
        {
            ["kernels"] = Kernels,
            ["scoring"] = Scoring,
            ["wide"] = Wide,
            ["copying"] = Copying,
            ["loading"] = Loading,
            ["fitting"] = Fitting,
            ["cores"] = Cores,
        };
        if (only.Except(groups.Keys).Any())
            throw new ArgumentException($"The groups are: {string.Join(", ", groups.Keys)}.");

        output.WriteLine(Comparison.Header);
        foreach (string name in only.Length == 0 ? [.. groups.Keys] : only)
        {
            foreach (string row in groups[name]())
                output.WriteLine(row);
        }
    }

    public void Dispose() => folder.Dispose();

    private IEnumerable<string> Kernels()
    {
        // A network's speed does not depend on how long it was trained.
        IDataView few = ml.Data.LoadFromEnumerable(new SyntheticSurvey { Objects = 500 }.Generate());
        UncleCalibrateTransformer large = ml.Transforms.UncleCalibrate(ClassicRecipe with { MaxSteps = 2 }).Fit(few);
        KernelBenchmarks.Models = (WithNetwork, large);

        Dictionary<string, double> times = KernelTimer.Nanoseconds();
        double kernel = times[nameof(KernelBenchmarks.Kernel)];
        double transform = times[nameof(KernelBenchmarks.Transform)];
        double cached = times[nameof(KernelBenchmarks.TransformCache)];
        double onnxSame = times[nameof(KernelBenchmarks.OnnxSame)];
        double onnxLarge = times[nameof(KernelBenchmarks.OnnxClassic)];
        const string Work = "scoring kernel, features included";
        yield return Comparison.Speed(Work, "ONNX Runtime, the same model", kernel, onnxSame, "ns", 2);
        yield return Comparison.Speed("the same", "ONNX Runtime, a 300-300-400 network", kernel, onnxLarge, "ns", 100);
        yield return Comparison.Speed("scoring through `Transform`", "our kernel", transform, kernel, "ns", 0.7);
        yield return Comparison.Speed("the same, from `ml.Data.Cache`", "our kernel", cached, kernel, "ns", null);
    }

    private IEnumerable<string> Scoring()
    {
        double[] times = Runs.MedianSeconds(
            Scratch,
            Score(catalog.Value),
            Runs.Peer("sum", catalog.Value),
            CopyAndFlush(catalog.Value)
        );
        yield return Comparison.Time(
            "`uncleval score`, 10M measurements",
            "DuckDB summing four columns",
            times[0],
            times[1],
            2
        );

        // The peer's process starts .NET, as ours does, which DuckDB's own program would not.
        double query = Runs.MedianSeconds(() => DuckDbPeer.Sums(catalog.Value))[0];
        yield return Comparison.Time("the same", "that query alone, in a running process", times[0], query, null);
        yield return Comparison.Time("the same", FlushedCopy, times[0], times[2], null);
    }

    private IEnumerable<string> Copying()
    {
        string wide = SimulateWide("dp1", TenthOfDp1);
        string copy = Path.Join(Scratch, "copy");
        double[] times = Runs.MedianSeconds(Scratch, Score(wide), ["cp", "-r", wide, copy], CopyAndFlush(wide));
        Directory.Delete(wide, recursive: true);

        const string Work = "`uncleval score`, 27M measurements in HATS with 1,335 leaves";
        yield return Comparison.Time(Work, "`cp -r`", times[0], times[1], null);
        yield return Comparison.Time("the same", FlushedCopy, times[0], times[2], null);
    }

    private IEnumerable<string> Wide()
    {
        string parts = SimulateWide("wide", TenMillion);
        string file = folder["wide.parquet"];
        string copy = Path.Join(Scratch, "copy.parquet");
        ParquetPeer.Rewrite(Surveys.Partitions(parts), file);
        string[] score =
        [
            "score",
            file,
            "--visits",
            $"{parts}/public_parquet/ccd_visit.parquet",
            "--model",
            model.Value,
            "--out",
            copy,
        ];
        double[] times = Runs.MedianSeconds(Scratch, Runs.Uncleval(score), Runs.Peer("rewrite", file, copy));
        yield return Comparison.Time(
            "`uncleval score`, one file of 1,335 leaves",
            "ParquetSharp rewriting it",
            times[0],
            times[1],
            0.5
        );
    }

    private IEnumerable<string> Loading()
    {
        var loading = new LoadingBenchmarks(catalog.Value);
        double[] times = Runs.MedianSeconds(
            () => loading.Decode(),
            () => loading.Whiten(),
            () => loading.FitAndWhiten(),
            () => loading.WhitenAll()
        );
        const string Peer = "ParquetSharp decoding the same columns";
        yield return Comparison.Time("load, filter and whiten", Peer, times[1], times[0], 3);
        yield return Comparison.Time("the same, after a first pass to fit the filter", Peer, times[2], times[0], null);
        yield return Comparison.Time("the same, without the filter", Peer, times[3], times[0], null);
    }

    private IEnumerable<string> Fitting() =>
        new[] { ("scale and floor", plain.Value), ("with a ripple", rippled.Value) }.Select(run =>
            Comparison.Time(
                $"default `Fit`, 1M measurements, {run.Item1} (rms ln(u/true u) {run.Item2.RmsLogError():F3})",
                "400 steps of the classic recipe",
                run.Item2.Seconds,
                classic.Value.Seconds,
                1
            )
        );

    private IEnumerable<string> Cores()
    {
        foreach ((int tens, double? least) in new (int, double?)[] { (10, 1.7), (1, null) })
        {
            string[] score = Score(tens == 1 ? catalog.Value : Surveys.Create(folder["large"], tens * TenMillion));
            double[] times = Runs.MedianSeconds(Scratch, Runs.OnCores(2, score), Runs.OnCores(1, score));
            yield return Comparison.Speed(
                $"`uncleval score` on two cores, {tens}0M measurements",
                "one core",
                times[0],
                times[1],
                "s",
                least
            );
        }
    }

    private string SimulateWide(string name, long measurements)
    {
        var options = new SimulationOptions { Objects = Surveys.Objects(measurements), AsWideAsDp1 = true };
        ml.Data.SimulateSurvey(folder[name], options);
        return folder[name];
    }

    private string[] CopyAndFlush(string input) =>
        ["sh", "-c", """cp -r "$0" "$1" && sync -f "$1" """, input, Path.Join(Scratch, "copy")];

    private string[] Score(string input) =>
        Runs.Uncleval("score", input, "--model", model.Value, "--out", Path.Join(Scratch, "scored"));
}

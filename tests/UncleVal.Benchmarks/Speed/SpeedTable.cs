using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Microsoft.ML;
using Perfolizer.Horology;
using UncleVal.Benchmarks.Accuracy;

namespace UncleVal.Benchmarks.Speed;

/// <summary>The table of docs/speed.md.</summary>
internal sealed class SpeedTable : IDisposable
{
    private const long TenMillion = 10_000_000;
    private const int KernelRounds = 7;

    private readonly TempFolder folder = new();
    private readonly MLContext ml = new(seed: 1);
    private readonly Lazy<TimedFit> plain,
        rippled,
        classic;
    private readonly Lazy<string> catalog,
        model;

    public SpeedTable()
    {
        var recipe = UncleCalibrateOptions.Classic() with { MaxSteps = 400, Cuts = new TrainingCuts() };
        plain = new(() => new TimedFit(Truths.LikeDp1, new UncleCalibrateOptions()));
        rippled = new(() => new TimedFit(Truths.Rippled, new UncleCalibrateOptions()));
        classic = new(() => new TimedFit(Truths.LikeDp1, recipe));
        catalog = new(() => Surveys.Create(folder["catalog"], TenMillion));
        model = new(() =>
        {
            ml.Model.Save(WithNetwork, null, folder["model.zip"]);
            return folder["model.zip"];
        });
    }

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
        Func<IEnumerable<string>>[] groups = [Kernels, Scoring, Wide, Loading, Fitting, Cores];
        string[] names = [.. groups.Select(group => group.Method.Name.ToLowerInvariant())];
        if (only.Except(names).Any())
            throw new ArgumentException($"The groups are: {string.Join(", ", names)}.");
        output.WriteLine(Comparison.Header);
        foreach (
            string row in groups
                .Where((_, i) => only.Length == 0 || only.Contains(names[i]))
                .SelectMany(group => group())
        )
        {
            output.WriteLine(row);
        }
    }

    public void Dispose() => folder.Dispose();

    /// <summary>
    /// Each method's time in nanoseconds, in its quickest round and with its quickest argument. On a shared machine a
    /// kernel's speed halves for seconds at a time, so a median over rounds would be one speed or the other by chance.
    /// </summary>
    private Dictionary<string, double> Measure<T>()
    {
        Job job = Job
            .Default.WithToolchain(InProcessEmitToolchain.Instance)
            .WithIterationTime(TimeInterval.FromMilliseconds(100))
            .WithWarmupCount(2)
            .WithIterationCount(3)
            .WithEvaluateOverhead(false);
        var log = new AccumulationLogger();
        ManualConfig config = ManualConfig
            .CreateEmpty()
            .AddJob(job)
            .AddLogger(log)
            .WithArtifactsPath(folder["benchmarkdotnet"]);
        IEnumerable<(string Method, double Time)> Round(int _) =>
            BenchmarkRunner.Run<T>(config).Reports is { Length: > 0 } reports
            && reports.All(report => report.ResultStatistics is not null)
                ? reports
                    .GroupBy(report => report.BenchmarkCase.Descriptor.WorkloadMethod.Name)
                    .Select(method => (method.Key, method.Min(report => report.ResultStatistics!.Median)))
                : throw new InvalidOperationException(log.GetLog());
        return Enumerable
            .Range(0, KernelRounds)
            .SelectMany(Round)
            .GroupBy(run => run.Method, run => run.Time)
            .ToDictionary(method => method.Key, method => method.Min());
    }

    private IEnumerable<string> Kernels()
    {
        KernelBenchmarks.Models = (WithNetwork, classic.Value.Model);
        Dictionary<string, double> times = Measure<KernelBenchmarks>();
        double kernel = times[nameof(KernelBenchmarks.Kernel)],
            transform = times[nameof(KernelBenchmarks.Transform)];
        double same = times[nameof(KernelBenchmarks.OnnxSame)],
            large = times[nameof(KernelBenchmarks.OnnxClassic)];
        yield return Comparison.Speed(
            "scoring kernel, features included",
            "ONNX Runtime, the same model",
            kernel,
            same,
            "ns",
            2
        );
        yield return Comparison.Speed("the same", "ONNX Runtime, a 300-300-400 network", kernel, large, "ns", 100);
        yield return Comparison.Speed("scoring through `Transform`", "our kernel", transform, kernel, "ns", 0.7);
        yield return Comparison.Speed(
            "the same, and reading from `ml.Data.Cache`",
            "our kernel",
            times[nameof(KernelBenchmarks.TransformCache)],
            kernel,
            "ns",
            null
        );
    }

    private IEnumerable<string> Scoring()
    {
        double[] times = Runs.MedianSeconds(Scratch, Score(catalog.Value), Runs.Peer("sum", catalog.Value));
        yield return Comparison.Time(
            "`uncleval score`, 10M measurements",
            "DuckDB summing four columns",
            times[0],
            times[1],
            4
        );
    }

    private IEnumerable<string> Wide()
    {
        string parts = folder["wide"],
            file = folder["wide.parquet"],
            copy = Path.Join(Scratch, "copy.parquet");
        ml.Data.SimulateSurvey(
            parts,
            new SimulationOptions { Objects = Surveys.Objects(TenMillion), AsWideAsDp1 = true }
        );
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

    private string[] Score(string input) =>
        Runs.Uncleval("score", input, "--model", model.Value, "--out", Path.Join(Scratch, "scored"));

    /// <summary>
    /// One Fit on a million measurements in memory, after a small one that loads and compiles what it needs.
    /// </summary>
    private sealed class TimedFit
    {
        private readonly MLContext ml = new(seed: 1);
        private readonly SyntheticSurvey survey;

        public TimedFit(Func<Conditions, double> truth, UncleCalibrateOptions options)
        {
            survey = new SyntheticSurvey { Objects = Calibrated.MillionMeasurements, Truth = truth };
            List<SyntheticCurve> curves = survey.Generate();
            ml.Transforms.UncleCalibrate(options with { MaxSteps = 2 })
                .Fit(ml.Data.LoadFromEnumerable(curves.Take(3000)));
            UncleCalibrateTransformer? fitted = null;
            IDataView view = ml.Data.LoadFromEnumerable(curves);
            Seconds = Runs.Seconds(() => fitted = new MLContext(seed: 1).Transforms.UncleCalibrate(options).Fit(view));
            Model = fitted!;
        }

        public UncleCalibrateTransformer Model { get; }

        public double Seconds { get; }

        public double RmsLogError()
        {
            List<SyntheticCurve> test = (survey with { Seed = 1001, Objects = 3000 }).Generate();
            IDataView scored = Model.Transform(ml.Data.LoadFromEnumerable(test));
            return Testing.Accuracy.RmsLogError(
                test,
                Microsoft.ML.Data.ColumnCursorExtensions.GetColumn<float[]>(scored, LightCurveColumns.U)
            );
        }
    }
}

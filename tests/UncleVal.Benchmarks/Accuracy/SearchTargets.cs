using System.Globalization;
using MathNet.Numerics.Statistics;
using Microsoft.ML;
using Microsoft.ML.Transforms;
using static UncleVal.Benchmarks.Accuracy.Figure;

namespace UncleVal.Benchmarks.Accuracy;

/// <summary>What the search for variables must achieve.</summary>
internal static class SearchTargets
{
    /// <summary>Recall is the share of the injected stars that outrank all but this share of the others.</summary>
    private const double FalseShare = 0.03;

    // The figures of one injection, beside each index's recall.
    private const string Ours = nameof(Ours);
    private const string Clean = nameof(Clean);
    private const string Planted = nameof(Planted);

    /// <summary>The lengths of the simulated curves, each with enough stars to measure a share of 1%.</summary>
    public static (int Epochs, int Objects)[] Fields { get; } = [(10, 20_000), (30, 10_000), (100, 8000), (1000, 3000)];

    /// <summary>Do the p-values of constant stars, and the false discovery rate, mean what they say?</summary>
    /// <remarks>One field lists only a few false stars, so its own rate is mostly chance.</remarks>
    public static IEnumerable<Figure> Simulated(int epochs, int objects, int seeds, bool findsPeriods) =>
        Calibration($"{objects:N0} stars, {epochs:N0} epochs", seeds, findsPeriods, seed =>
            new PlantedField(objects, epochs, seed).Generate()
        );

    /// <summary>The same where each night's four measurements share an offset as large as their errors.</summary>
    public static IEnumerable<Figure> WithNightNoise(int objects, int seeds, bool findsPeriods) =>
        Calibration($"{objects:N0} stars with nightly offsets", seeds, findsPeriods, seed =>
        {
            RealCurve[] curves = PlantedSignals.Field(objects, epochs: 60, seed, perNight: 4, nightNoise: 1);
            var random = new Random(seed);
            foreach (RealCurve curve in curves.Where(curve => PlantedField.Varies(curve.ObjectId)))
            {
                double[] wave = Signals.Draw(Signal.Sinusoid, curve.Mjd, random);
                double height = 2 + (8 * random.NextDouble());
                PlantedSignals.Add(curve, i => height * wave[i]);
            }
            return curves;
        });

    /// <summary>
    /// Injects a signal into the real curves, once for each seed, and averages what each method recovers. The search
    /// must be ahead of every index.
    /// </summary>
    public static IEnumerable<Figure> Injected(RealSurvey survey, Signal signal, int seeds, bool findsPeriods)
    {
        var ml = new MLContext(seed: 1);
        IDataView view = survey.Load(ml);
        Dictionary<string, double>[] runs =
        [
            .. Enumerable.Range(1, seeds).Select(seed => Recover(ml, survey, view, signal, seed, findsPeriods)),
        ];
        double Mean(string figure) => runs.Average(run => run[figure]);

        string name = $"{survey.Name}, {signal.ToString().ToLowerInvariant()}";
        string[] peers = [.. VariabilityIndices.All.Select(peer => peer.Name).Distinct()];
        return
        [
            .. peers.Select(peer => new Figure(name, $"recall of {peer}", Mean(peer))),
            new(name, $"recall of UncleVal, of {seeds * Mean(Planted):F0}", Mean(Ours), AtLeast(peers.Max(Mean))),
            new(name, "untouched stars on the clean list", Mean(Clean), AtMost(FalseShare)),
        ];
    }

    /// <summary>The RR Lyrae of Sesar et al. (2010), among simulated constant stars.</summary>
    public static IEnumerable<Figure> RRLyrae(string sourceTable)
    {
        var ml = new MLContext(seed: 1);
        SyntheticCurve[] variables = FilterRates.ReadRRLyrae(ml, sourceTable);
        HashSet<long> known = [.. variables.Select(curve => curve.ObjectId)];
        double ShareListed(int constants, string[] otherColumns)
        {
            IDataView mixed = ml.Data.LoadFromEnumerable(
                variables.Concat(new SyntheticSurvey { Objects = constants }.Generate())
            );
            ColumnSelectingEstimator select = ml.Transforms.SelectColumns([
                "ObjectId",
                "Band",
                "Flux",
                "FluxErr",
                .. otherColumns,
            ]);
            VariableTable table = ml.FindVariables(
                select.Fit(mixed).Transform(mixed),
                options: new() { FindsPeriods = false }
            );
            return table.Objects.Where(row => known.Contains(IdOf(row))).Average(row => row.IsVariable ? 1 : 0);
        }

        foreach (int constants in (int[])[1000, 5000])
        {
            string name = $"RR Lyrae among {constants:N0} constant stars";
            yield return new(name, "share listed", ShareListed(constants, ["Extendedness"]), AtLeast(0.99));
        }
        yield return new(
            "the same among 1,000, with galaxies not told from stars",
            "share listed",
            ShareListed(1000, [])
        );
    }

    private static IEnumerable<Figure> Calibration(
        string name,
        int seeds,
        bool findsPeriods,
        Func<int, RealCurve[]> field
    )
    {
        VariableTable Search(int seed)
        {
            var ml = new MLContext(seed: 1);
            return ml.FindVariables(
                PlantedField.ViewOf(ml, field(seed)),
                options: new() { FindsPeriods = findsPeriods }
            );
        }

        static bool IsConstant(ObjectVariability row) => !PlantedField.Varies(IdOf(row));
        static double Flagged(ObjectVariability[] rows) => rows.Average(row => row.PValue < 0.01 ? 1 : 0);
        static double FalseRate(IEnumerable<ObjectVariability> rows) =>
            rows.Where(row => row.IsVariable).Average(row => IsConstant(row) ? 1 : 0);

        IReadOnlyList<ObjectVariability>[] tables =
        [
            .. Enumerable.Range(1, seeds).Select(seed => Search(seed).Objects),
        ];
        ObjectVariability[] all = [.. tables.SelectMany(rows => rows)];
        ObjectVariability[] constant = [.. all.Where(IsConstant).OrderBy(row => row.MeanMagnitude)];
        int half = constant.Length / 2;
        double found = all.Where(row => !IsConstant(row)).Average(row => row.IsVariable ? 1 : 0);
        var target = AtMost(2 * new VariableSearchOptions().FalseDiscoveryRate);

        yield return new(name, "bright constant stars with p < 0.01", Flagged(constant[..half]), (0.005, 0.02));
        yield return new(name, "faint constant stars with p < 0.01", Flagged(constant[half..]), (0.005, 0.02));
        yield return new(name, "false discovery rate", FalseRate(all), target);
        yield return new(name, "share of the planted that are listed", found);
    }

    private static long IdOf(ObjectVariability row) => long.Parse(row.ObjectId, CultureInfo.InvariantCulture);

    private static Dictionary<string, double> Recover(
        MLContext ml,
        RealSurvey survey,
        IDataView view,
        Signal signal,
        int seed,
        bool findsPeriods
    )
    {
        // A flare or an eclipse touches few points, so it must be higher to be seen at all.
        (double, double) heights = signal == Signal.Sinusoid ? (1.5, 4) : (4, 10);
        RealCurve[] curves = RealSurvey.Rows(ml, view);
        double[]?[] added = Signals.Inject(survey, curves, signal, heights, seed);
        HashSet<long> injected = [.. curves.Where((_, c) => added[c] is not null).Select(curve => curve.ObjectId)];
        RealCurve[] judged = [.. curves.Where(curve => curve.Flux.Length >= Detrended.LongCurve)];

        // Each id is an object here, since its signal was drawn for it alone.
        var options = new VariableSearchOptions { FindsPeriods = findsPeriods, JoinRadiusArcsec = 0 };
        Dictionary<long, ObjectVariability> rows = ml.FindVariables(
                RealSurvey.ViewOf(ml, curves, view.Schema),
                options: options
            )
            .Objects.ToDictionary(IdOf);

        // An object is as variable as the most variable of its curves.
        double RecallOf(IEnumerable<double> scores)
        {
            ILookup<bool, double> byInjection = judged
                .Zip(scores)
                .GroupBy(pair => pair.First.ObjectId, pair => pair.Second)
                .ToLookup(own => injected.Contains(own.Key), own => own.Max());
            double threshold = byInjection[false].Quantile(1 - FalseShare);
            return byInjection[true].Select(score => score > threshold ? 1.0 : 0).Mean();
        }

        Dictionary<string, double> figures = [];
        JudgedCurve[] reported = Array.ConvertAll(judged, survey.InOwnUnit);
        foreach ((string peer, Func<JudgedCurve, double[], double> indexOf) in VariabilityIndices.All)
        {
            double[] index = [.. reported.Zip(judged, (own, curve) => indexOf(own, curve.Mjd))];
            double best = Math.Max(RecallOf(index), RecallOf(VariabilityIndices.AmongNeighbours(reported, index)));
            figures[peer] = Math.Max(best, figures.GetValueOrDefault(peer));
        }
        IEnumerable<long> untouched = judged.Select(curve => curve.ObjectId).Except(injected);
        figures[Ours] = RecallOf(judged.Select(curve => rows[curve.ObjectId].Significance));
        figures[Clean] = untouched.Average(id => rows[id] is { IsVariable: true, IsSuspect: false } ? 1 : 0);
        figures[Planted] = injected.Count;
        return figures;
    }
}

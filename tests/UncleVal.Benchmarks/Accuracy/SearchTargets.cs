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

    /// <summary>Catalina has no target. Its sinusoids are held near Stetson's J, which recovers 0.59.</summary>
    private const double GuardedCatalinaRecall = 0.55;

    /// <summary>At two lengths one field in six has too many false stars, and is held where it stands.</summary>
    private static readonly Dictionary<int, double> GuardedRateByEpochs = new() { [30] = 0.024, [1000] = 0.027 };

    /// <summary>The lengths of the simulated curves, each with enough stars to measure a share of 1%.</summary>
    public static (int Epochs, int Objects)[] Fields { get; } = [(10, 20_000), (30, 10_000), (100, 8000), (1000, 3000)];

    /// <summary>Do the p-values of constant stars, and the false discovery rate, mean what they say?</summary>
    /// <remarks>One field lists only a few false stars, so its rate is mostly chance.</remarks>
    public static IEnumerable<Figure> Simulated(int epochs, int objects, params int[] seeds)
    {
        VariableTable Search(int seed)
        {
            var ml = new MLContext(seed: 1);
            return ml.FindVariables(PlantedField.ViewOf(ml, new PlantedField(objects, epochs, seed).Generate()));
        }

        static bool IsConstant(ObjectVariability row) => !PlantedField.Varies(IdOf(row));
        static double Flagged(ObjectVariability[] rows) => rows.Average(row => row.PValue < 0.01 ? 1 : 0);
        static double FalseRate(IEnumerable<ObjectVariability> rows) =>
            rows.Where(row => row.IsVariable).Average(row => IsConstant(row) ? 1 : 0);

        IReadOnlyList<ObjectVariability>[] tables = [.. seeds.Select(seed => Search(seed).Objects)];
        ObjectVariability[] all = [.. tables.SelectMany(rows => rows)];
        ObjectVariability[] constant = [.. all.Where(IsConstant).OrderBy(row => row.MeanMagnitude)];
        int half = constant.Length / 2;
        double found = all.Where(row => !IsConstant(row)).Average(row => row.IsVariable ? 1 : 0);
        var target = AtMost(2 * new VariableSearchOptions().FalseDiscoveryRate);

        string name = $"{objects:N0} stars, {epochs:N0} epochs";
        yield return new(name, "bright constant stars with p < 0.01", Flagged(constant[..half]), (0.005, 0.02));
        yield return new(name, "faint constant stars with p < 0.01", Flagged(constant[half..]), (0.005, 0.02));
        if (seeds.Length > 1)
            yield return new(name, "false discovery rate", FalseRate(all), target);
        yield return new(name, "false discovery rate of the worst field", tables.Max(FalseRate), target)
        {
            Guard = GuardedRateByEpochs.TryGetValue(epochs, out double rate) ? AtMost(rate) : null,
        };
        yield return new(name, "share of the planted that are listed", found);
    }

    /// <summary>
    /// Injects a signal into the real curves, once for each seed, and averages what each method recovers.
    /// </summary>
    public static IEnumerable<Figure> Injected(RealSurvey survey, Signal signal, int seeds)
    {
        var ml = new MLContext(seed: 1);
        IDataView view = survey.Load(ml);
        return Enumerable
            .Range(1, seeds)
            .SelectMany(seed => Recover(ml, survey, view, signal, seed))
            .GroupBy(figure => figure.Name)
            .Select(runs =>
                runs.First() with
                {
                    Value = runs.Where(run => !double.IsNaN(run.Value)).Average(run => run.Value),
                }
            );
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
            VariableTable table = ml.FindVariables(select.Fit(mixed).Transform(mixed));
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

    private static long IdOf(ObjectVariability row) => long.Parse(row.ObjectId, CultureInfo.InvariantCulture);

    private static IEnumerable<Figure> Recover(MLContext ml, RealSurvey survey, IDataView view, Signal signal, int seed)
    {
        // A flare or an eclipse touches few points, so it must be higher to be seen at all.
        (double, double) heights = signal == Signal.Sinusoid ? (1.5, 4) : (4, 10);
        RealCurve[] curves = RealSurvey.Rows(ml, view);
        double[]?[] added = Signals.Inject(survey, curves, signal, heights, seed);
        HashSet<long> injected = [.. curves.Where((_, c) => added[c] is not null).Select(curve => curve.ObjectId)];
        RealCurve[] judged = [.. curves.Where(curve => curve.Flux.Length >= Detrended.LongCurve)];
        Dictionary<long, ObjectVariability> rows = ml.FindVariables(RealSurvey.ViewOf(ml, curves, view.Schema))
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

        string name = $"{survey.Name}, {signal.ToString().ToLowerInvariant()}";
        JudgedCurve[] reported = Array.ConvertAll(judged, survey.InOwnUnit);
        foreach ((string peer, Func<JudgedCurve, double> indexOf) in VariabilityIndices.All)
        {
            double[] index = [.. reported.Select(indexOf)];
            double best = Math.Max(RecallOf(index), RecallOf(VariabilityIndices.AmongNeighbours(reported, index)));
            yield return new(name, $"recall of {peer}", best);
        }
        double recall = RecallOf(judged.Select(curve => rows[curve.ObjectId].Significance));
        double listed = judged
            .Select(curve => curve.ObjectId)
            .Except(injected)
            .Average(id => rows[id].IsVariable ? 1 : 0);
        bool hasTargets = signal == Signal.Sinusoid && (survey == RealSurvey.ZtfDr19 || survey == RealSurvey.Catalina);
        double minRecall = survey == RealSurvey.Catalina ? GuardedCatalinaRecall : 0.8;
        yield return new(name, "recall of UncleVal", recall, hasTargets ? AtLeast(minRecall) : null);
        yield return new(name, "untouched stars listed", listed, hasTargets ? AtMost(FalseShare) : null);
    }
}

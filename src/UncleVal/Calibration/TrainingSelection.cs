using Microsoft.ML;
using UncleVal.Fitting;
using UncleVal.LightCurves;
using UncleVal.Models;
using UncleVal.Noise;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Stages.Scaling;
using UncleVal.Stages.Variability;
using UncleVal.Variability;

namespace UncleVal.Calibration;

/// <summary>
/// Goes from a view to <see cref="TrainingData"/>: split, cuts, sample, variability. Creating it checks the schema.
/// </summary>
internal sealed class TrainingSelection
{
    // The names under which the summary counts what was left out.
    private const string TestSplit = "test split";
    private const string Marked = "marked as variable";
    private const string Thinned = "not in the sample";
    private const string Repeated = "repeats";
    private const string Variable = "variability filter";
    private const string Short = "too few measurements";
    private const string Flat = "one flux throughout";
    private const string Offered = "offered";

    private readonly UncleCalibrateOptions options;
    private readonly CurveCuts cuts;
    private readonly LightCurveReader reader;
    private readonly string[] features;
    private readonly BandSet bands = new();

    public TrainingSelection(DataViewSchema schema, UncleCalibrateOptions options)
    {
        InputColumnNames names = options.InputColumns;
        schema.Curve(names.Flux);
        schema.Curve(names.FluxErr);
        schema.Label(names.ObjectId);
        if (options.WarmStart is { } start)
            schema.RequireImage(names, start.Image);

        this.options = options;
        cuts = new CurveCuts(options.Cuts, schema, options.VariabilityFilter);
        features = ChooseFeatures(schema, options);
        reader = new LightCurveReader(
            schema,
            names,
            [.. features, .. cuts.Columns, .. Detectors.OptionalColumns(schema, options.VariabilityFilter)],
            cuts.NeedsVisits,
            Exposures,
            KnownBands
        );
    }

    private string[] Exposures =>
        !options.UsesDefaultRecipe() ? []
        : options.VisitScales ? ExposureColumns.Names
        : [LightCurveColumns.Mjd];

    /// <summary>
    /// The default recipe models noisy stars, so only a curve's shape keeps it out. Other losses cannot.
    /// </summary>
    private bool JudgesByShape => options.UsesDefaultRecipe() && options.VariabilityFilter == VariabilityFilter.Default;

    private IReadOnlyList<string>? KnownBands => options.WarmStart?.Trained.Spec.Bands;

    public static int MinCurveLength(UncleCalibrateOptions options) => options.ToLossChoice().FixedLength ?? 2;

    public TrainingData Read(IDataView input, int seed)
    {
        bool seesAll = options.SeesEverySplit();
        bool skipsTestSplit = options.ValidationSet is null && !seesAll;
        (List<LightCurve> sample, Tally removed) = Sample(input, reader, seed, skipsTestSplit);
        List<LightCurve> given = options.ValidationSet is { } view ? SampleValidationSet(view, seed) : [];
        string[] allBands = FinishBands();

        SplitBoundaries splits = SplitsOf(sample);
        DataSplit SplitOf(LightCurve curve) =>
            options.ValidationSet is null ? splits.SplitOf(curve.Id) : DataSplit.Train;
        bool IsSeen(LightCurve curve) => seesAll || SplitOf(curve) == DataSplit.Train;
        LightCurve[] unmarked = [.. sample.Where(MayBeConstant)];
        LightCurve[] validation =
        [
            .. given.Where(MayBeConstant),
            .. unmarked.Where(curve => SplitOf(curve) == DataSplit.Validation),
        ];
        HashSet<LightCurve> marked = [.. sample.Concat(given).Where(curve => curve.IsVariable)];

        options.Progress?.Report(new WorkProgress("Finding variables", 0, 0));
        MarkVariables(sample, given, allBands);
        options.CancellationToken.ThrowIfCancellationRequested();
        bool trainsOnVariables =
            JudgesByShape && !MinimumData.Suffices([.. sample.Where(curve => SplitOf(curve) == DataSplit.Train)]);
        foreach (LightCurve curve in trainsOnVariables ? sample.Concat(given) : [])
            curve.IsVariable = marked.Contains(curve);

        List<LightCurve> constant = Constant(sample, marked, removed);
        LightCurve[] training = [.. constant.Where(curve => SplitOf(curve) == DataSplit.Train)];
        string[] cutNames = [TestSplit, .. cuts.Names, Thinned, Repeated, Marked, Variable, Short, Flat];
        CurveCount[] counts =
        [
            .. cutNames.Distinct().Select(name => removed[name]).Where(count => count.Measurements > 0),
        ];
        RequireEnough(training, counts);

        bool Prepare(LightCurve curve)
        {
            cuts.Apply(curve);
            return IsSeen(curve) && !curve.IsVariable;
        }

        StandIn standIn = options.UsesDefaultRecipe() ? StandIn.Partner : StandIn.Median;
        var scan = new CurveScan("Measuring the visits", options.Progress, options.CancellationToken);
        return new TrainingData
        {
            Training = new CurveSet(training, allBands, standIn),
            Validation = new CurveSet(Constant(validation, marked, new Tally()), allBands, standIn),
            Unfiltered = validation,
            Final = seesAll ? constant : null,
            Seen = [.. unmarked.Where(IsSeen)],
            TrainsOnVariables = trainsOnVariables,
            Catalog =
                removed[Thinned].LightCurves > 0 ? new ViewCurves(input, reader, scan, options.Cluster, Prepare) : null,
            Bands = allBands,
            Features = features,
            Image = reader.Image,
            Survey = CurveAnnotations.Text(input.Schema[options.InputColumns.Band], CurveAnnotations.Survey),
            Camera = CurveAnnotations.Text(input.Schema[options.InputColumns.Band], CurveAnnotations.Camera),
            Removed = counts,
        };
    }

    private static bool MayBeConstant(LightCurve curve) => !curve.IsVariable && !MinimumData.IsFlat(curve);

    private static string[] ChooseFeatures(DataViewSchema schema, UncleCalibrateOptions options)
    {
        if (options.WarmStart is { } start)
            return [.. start.Trained.Spec.Features.Select(feature => feature.Column)];
        if (!ModelForm.Of(options.ModelType).UsesFeatures)
            return [];

        string Resolve(string name) => FeatureColumns.Resolve(schema, options.InputColumns, name);
        string[] usual =
            options.ModelType == ModelType.Default
                ? FeatureColumns.OfDefaultModel(schema, options.InputColumns)
                : FeatureColumns.Available(schema, options.InputColumns);
        IEnumerable<string> chosen = options.Features?.Select(Resolve) ?? usual;
        return [.. chosen.Union(options.ExtraFeatures.Select(Resolve))];
    }

    /// <summary>
    /// Data that is already the training set of <c>SplitByObject</c> has no validation object, so the same share is
    /// taken from its end.
    /// </summary>
    private SplitBoundaries SplitsOf(List<LightCurve> sample)
    {
        SplitBoundaries splits = options.Splits;
        return sample.Any(curve => splits.SplitOf(curve.Id) == DataSplit.Validation)
            ? splits
            : new SplitBoundaries(splits.ValidationStart * splits.ValidationStart / splits.TestStart, splits.TestStart);
    }

    /// <summary>The bands of the data, or those of the model that is continued, which must include them.</summary>
    private string[] FinishBands()
    {
        string[] found = bands.Finish(options.Cluster);
        if (KnownBands is not { } known)
            return found;
        return found.Except(known).FirstOrDefault() is { } unknown
            ? throw UnknownBand.Error(unknown, known)
            : [.. known];
    }

    private List<LightCurve> SampleValidationSet(IDataView view, int seed)
    {
        // The validation set needs the same columns, except that it may lack the detector.
        IEnumerable<string> columns = reader.Columns.Except([LightCurveColumns.Detector]).Union(features);
        var own = new LightCurveReader(
            view.Schema,
            options.InputColumns,
            columns,
            cuts.NeedsVisits,
            Exposures,
            KnownBands
        );
        return Sample(view, own, seed, skipsTestSplit: false).Curves;
    }

    private (List<LightCurve> Curves, Tally Removed) Sample(
        IDataView view,
        LightCurveReader from,
        int seed,
        bool skipsTestSplit
    )
    {
        var sample = new CurveSample(options.MaxMeasurements, seed, longest: int.MaxValue);
        Tally[] parts = new CurveScan("Reading", options.Progress, options.CancellationToken).Run(
            view,
            from,
            (row, moveNext) =>
            {
                var tally = new Tally();
                LightCurve curve = from.NewCurve();
                while (moveNext())
                {
                    row.Read(curve);
                    if (cuts.KeepsBand(curve.Band))
                        bands.Add(curve.Band);
                    if (skipsTestSplit && options.Splits.SplitOf(curve.Id) == DataSplit.Test)
                    {
                        tally.Add(TestSplit, 1, curve.Count);
                        continue;
                    }

                    cuts.Apply(curve, tally);
                    if (curve.Count == 0)
                        continue;
                    tally.Add(Offered, 1, curve.Count);
                    sample.Offer(curve);
                }
                return tally;
            }
        );

        // Repeats are only noticed among the curves that are kept, so beyond the budget some count as not in the
        // sample.
        parts[0].Add(Repeated, sample.Repeats.Curves, sample.Repeats.Measurements);
        var removed = Tally.Sum(parts, options.Cluster);
        List<LightCurve> curves = sample.Finish(from.Columns, options.Cluster);
        removed.Add(
            Thinned,
            removed[Offered].LightCurves - removed[Repeated].LightCurves - curves.Count,
            removed[Offered].Measurements - removed[Repeated].Measurements - curves.Sum(curve => (long)curve.Count)
        );
        return (curves, removed);
    }

    private void MarkVariables(List<LightCurve> sample, List<LightCurve> given, string[] allBands)
    {
        if (JudgesByShape)
        {
            ShapeFilter.Mark([.. sample, .. given]);
            return;
        }

        IVariabilityDetector? detector = Detectors.Create(
            options.VariabilityFilter,
            options.ClassicThresholds,
            reader.Image,
            () => SampledCurves.Thin(sample, allBands, DefaultDetectorFit.Budget)
        );
        foreach (List<LightCurve> curves in new[] { sample, given })
            curves.GroupBy(curve => curve.Id).AsParallel().ForAll(bandsOfObject => detector.Judge([.. bandsOfObject]));
    }

    private List<LightCurve> Constant(IEnumerable<LightCurve> curves, HashSet<LightCurve> marked, Tally removed)
    {
        List<LightCurve> constant = [];
        foreach (LightCurve curve in curves)
        {
            string? cut =
                marked.Contains(curve) ? Marked
                : curve.IsVariable ? Variable
                : curve.Count < MinCurveLength(options) ? Short
                : MinimumData.IsFlat(curve) ? Flat
                : null;
            if (cut is null)
                constant.Add(curve);
            else
                removed.Add(cut, 1, curve.Count);
        }
        return constant;
    }

    private void RequireEnough(LightCurve[] training, CurveCount[] removed)
    {
        long residuals = training.Sum(curve => curve.Count - 1L);
        if (MinimumData.Suffices(training))
            return;
        string causes = string.Concat(
            removed.Select(
                (count, i) => $"{(i == 0 ? " Light curves left out: " : ", ")}{count.LightCurves} ({count.Name})"
            )
        );
        throw new UncleValException(
            "There are too few constant stars to train on: "
                + $"{training.Length} light curves of at least {MinCurveLength(options)} measurements, with "
                + $"{residuals} degrees of freedom, where {MinimumData.Curves} and {MinimumData.Residuals} are "
                + $"needed.{causes}{(causes == "" ? "" : ".")} "
                + "Use a larger catalog or looser cuts."
        );
    }
}

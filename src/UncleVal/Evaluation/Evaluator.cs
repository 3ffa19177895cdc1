using Microsoft.ML;
using UncleVal.Applicability;
using UncleVal.Calibration;
using UncleVal.LightCurves.Grouping;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Splits;
using UncleVal.Stages;
using UncleVal.Stages.Variability;
using UncleVal.Statistics;

namespace UncleVal.Evaluation;

/// <summary>Streams the light curves of one split, with a model's errors, into a tally.</summary>
internal sealed class Evaluator
{
    private readonly MLContext ml;
    private readonly IDataView curves;
    private readonly ITransformer? model;
    private readonly ComparedColumns compared;
    private readonly bool isSplitChosen;
    private readonly bool sawEverySplit;
    private readonly bool isHeldOut;

    /// <summary>Set by any thread that meets an object of another split.</summary>
    private bool hasPassedOverObjects;

    private List<ModelMismatch> mismatches = [];

    public Evaluator(MLContext ml, IDataView curves, ITransformer? model, EvaluationOptions? options)
    {
        ArgumentNullException.ThrowIfNull(ml);
        ArgumentNullException.ThrowIfNull(curves);
        this.ml = ml;
        this.curves = curves;
        this.model = model;
        Options = (options ?? new EvaluationOptions()).CheckedCopy();
        compared = new ComparedColumns(ml, curves, model, Options.InputColumns);
        Options.Splits ??= SplitsOf(model);

        isHeldOut = HeldOutViews.IsHeldOut(curves);
        sawEverySplit = model?.Stages().Any(stage => stage is UncleCalibrateTransformer { Summary.SawEverySplit: true })
            ?? false;
        isSplitChosen = Options.IsSplitChosen;
        if (isHeldOut && !isSplitChosen)
            Options.Split = DataSplit.All;
    }

    /// <summary>The options, with the split and its boundaries settled.</summary>
    public EvaluationOptions Options { get; }

    /// <summary>The stage of the model that gives the final errors, when it is one of UncleVal's.</summary>
    public ErrorModelTransformer? Calibrator => compared.Calibrator;

    public ImageKind Image => compared.Data.Schema.Image(compared.Reported);

    /// <summary>The boundaries that a model was trained with, or else the usual ones.</summary>
    public static SplitBoundaries SplitsOf(ITransformer? model) =>
        model?.Stages().OfType<UncleCalibrateTransformer>().LastOrDefault()?.Summary.Splits ?? new SplitBoundaries();

    public CalibrationMetrics Evaluate(IProgress<WorkProgress>? progress, CancellationToken cancellation) =>
        MetricsOf(Run(() => new CalibrationTally(), [], progress, cancellation));

    /// <summary>The metrics of what <see cref="Run"/> returned.</summary>
    public CalibrationMetrics MetricsOf(CalibrationTally tally) =>
        new(tally, Options)
        {
            Mismatches = mismatches,
            IsDetrended = compared.IsDetrended,
            IsHeldOut = isHeldOut,
            ModelSawEverySplit = sawEverySplit,
            IsSplitByDefault = !isSplitChosen && tally.RanksWithOtherSplits.Value > 0,
        };

    /// <summary>The tally of all threads and ranks. It holds at least one constant light curve.</summary>
    /// <param name="createTally">Makes an empty tally.</param>
    /// <param name="extraColumns">
    /// Numeric columns that the tally uses where the data has them. With any, it gets the visits and times too.
    /// </param>
    /// <param name="progress">Told of rows read.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public T Run<T>(
        Func<T> createTally,
        IReadOnlyList<string> extraColumns,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellation
    )
        where T : CalibrationTally
    {
        CheckModel(progress, cancellation);
        var cuts = new CurveCuts(Options.Cuts, compared.Data.Schema, Options.VariabilityFilter);
        LightCurveReader reader = CreateReader(cuts, extraColumns);
        var judged = new JudgedCurves(compared.Data, compared.Reported, cuts.Select(reader, IsInSplit))
        {
            Filter = Options.VariabilityFilter,
            Thresholds = Options.ClassicThresholds,
            Cluster = Options.Cluster,
            Substitutes = compared.IsDetrended
                ? (LightCurveColumns.CorrectedFlux, LightCurveColumns.CorrectedFluxErr)
                : null,
        };

        var bands = new BandSet();
        Worker[] workers = judged.Run(
            new CurveScan("Evaluating", progress, cancellation),
            () => new Worker(createTally(), new WhitenedCurve(reader.Columns, Options.MagnitudeBinWidth)),
            (worker, curve) =>
            {
                // This refuses a band column with so many values that the cells would fill the memory.
                bands.Add(curve.Band);
                worker.Add(curve);
            }
        );

        CalibrationTally total = createTally();
        foreach (Worker worker in workers)
            total.Merge(worker.Tally);
        total.RanksWithOtherSplits.Value = hasPassedOverObjects ? 1 : 0;
        if (Options.Cluster is { } cluster)
            total = (CalibrationTally)cluster.MergeAll<CompositeTally>(total, createTally());
        return total.Constant.IsEmpty ? throw NothingToEvaluate(total) : (T)total;
    }

    private void CheckModel(IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        if (model is null)
            return;
        using var scope = new ReadingScope(progress, cancellation);
        mismatches = ApplicabilityCheck.Find(model, curves, Options.Cluster);
        ApplicabilityCheck.Report(ml, mismatches, Options.Strict ? "EvaluationOptions.Strict" : null, Options.Cluster);
    }

    private bool IsInSplit(ObjectKey id)
    {
        bool isInSplit = Options.Splits!.Contains(Options.Split, id);
        if (!isInSplit && !hasPassedOverObjects)
            hasPassedOverObjects = true;
        return isInSplit;
    }

    private LightCurveReader CreateReader(CurveCuts cuts, IReadOnlyList<string> extraColumns)
    {
        DataViewSchema schema = compared.Data.Schema;
        string[] numbers =
        [
            .. compared.Corrected,
            .. cuts.Columns,
            .. Detectors.OptionalColumns(schema, Options.VariabilityFilter),
            .. extraColumns.Where(column => schema.Has(compared.Reported[column])),
        ];
        string[] exposures = extraColumns.Count > 0 ? ExposureColumns.Names : [];
        return new LightCurveReader(schema, compared.Reported, numbers, cuts.NeedsVisits, exposures);
    }

    private UncleValException NothingToEvaluate(CalibrationTally tally)
    {
        string message =
            $"There is no constant light curve with two usable measurements in {Labels.Of(Options.Split)}: "
            + $"{Labels.Count(tally.Variable.Value)} vary, and {Labels.Count(tally.Lone.Value)} have only one. ";
        if (tally.Uncorrected.Value > 0)
            message += $"The model gave no error for {Labels.Count(tally.Uncorrected.Value, "measurement")}. ";
        if (Options.Cuts != new TrainingCuts())
            message += "The cuts may have removed too much. ";
        string remedy =
            Options.Split == DataSplit.All
                ? "Give a catalog with repeated measurements."
                : $"Evaluate all splits ({Advice.AllSplitsOption}), or a larger catalog.";
        return new UncleValException(message + remedy);
    }

    /// <summary>One thread's tally and buffers.</summary>
    private sealed record Worker(CalibrationTally Tally, WhitenedCurve Whitened)
    {
        public void Add(LightCurve curve)
        {
            Whitened.Load(curve);
            if (curve.Count >= LogScore.MinimumLength)
                Tally.AddUnfiltered(Whitened);
            if (curve.IsVariable)
            {
                Tally.Variable.Value++;
                Tally.VariableMeasurements.Value += curve.Count;
                return;
            }

            Tally.Uncorrected.Value += Whitened.RemoveUncorrected();
            if (curve.Count < 2)
                Tally.Lone.Value += curve.Count;
            else
                Tally.Add(Whitened);
        }
    }
}

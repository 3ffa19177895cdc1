using Microsoft.ML;
using UncleVal.Calibration;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Stages;
using UncleVal.Statistics;
using UncleVal.Variability;

namespace UncleVal.Evaluation;

/// <summary>Streams the constant light curves of one split, with a model's errors, into a tally.</summary>
internal sealed class Evaluator
{
    private readonly IDataView data;
    private readonly InputColumnNames names;
    private readonly string[] corrected;

    public Evaluator(MLContext ml, IDataView curves, ITransformer? model, EvaluationOptions? options)
    {
        ArgumentNullException.ThrowIfNull(ml);
        ArgumentNullException.ThrowIfNull(curves);
        Options = (options ?? new EvaluationOptions()).CheckedCopy();
        Calibrator = model?.Stages().OfType<ErrorModelTransformer>().LastOrDefault();
        Options.Splits ??= (Calibrator as UncleCalibrateTransformer)?.Summary.Splits ?? new SplitBoundaries();
        names = Options.InputColumns ?? Calibrator?.Columns.Inputs ?? new InputColumnNames();

        data = model?.Transform(curves) ?? curves;
        if (Calibrator?.Columns is CalibrationColumns outputs)
        {
            data = Renamed(ml, data, outputs.FluxErr, LightCurveColumns.CorrectedFluxErr);
            data = Calibrator.Model.ShiftsFlux
                ? Renamed(ml, data, outputs.Flux, LightCurveColumns.CorrectedFlux)
                : data;
        }
        data.Schema.Curve(names.Flux);
        corrected = !data.Schema.Has(LightCurveColumns.CorrectedFluxErr)
            ? []
            : [LightCurveColumns.CorrectedFluxErr, .. new[] { LightCurveColumns.CorrectedFlux }.Where(data.Schema.Has)];
        if (model is not null && corrected.Length == 0)
        {
            throw new UncleValException(
                $"The model adds no column '{LightCurveColumns.CorrectedFluxErr}'. "
                    + "Give a pipeline that ends in UncleCalibrate, or no model."
            );
        }
    }

    /// <summary>The options, with the split boundaries settled.</summary>
    public EvaluationOptions Options { get; }

    /// <summary>The stage of the model that corrects the errors, when it is one of UncleVal's.</summary>
    public ErrorModelTransformer? Calibrator { get; }

    public ImageKind Image => data.Schema.Image(names);

    /// <summary>The tally of all threads and ranks. It holds at least one light curve.</summary>
    /// <param name="createTally">Makes an empty tally.</param>
    /// <param name="extraColumns">
    /// Columns that the tally uses where the data has them, which may include the visit.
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
        // The detector learns from every split, so that a star's verdict does not depend on which is evaluated.
        var learning = new CurveScan(Detectors.Stage, progress, cancellation);
        IVariabilityDetector? detector = Detectors.Fit(
            data,
            names,
            Options.VariabilityFilter,
            Options.ClassicThresholds,
            learning,
            Options.Cluster
        );
        string[] extras = [.. extraColumns.Where(column => data.Schema.Has(names[column]))];
        string[] numbers = [.. corrected, .. detector?.Columns ?? [], .. extras.Except([LightCurveColumns.Visit])];
        var reader = new LightCurveReader(
            data.Schema,
            names,
            numbers,
            readsVisits: extras.Contains(LightCurveColumns.Visit)
        );
        var judged = new JudgedCurves(reader, detector);
        var bands = new BandSet();

        T[] shares = new CurveScan("Evaluating", progress, cancellation).Run(data, reader, (row, moveNext) =>
        {
            T share = createTally();
            var whitened = new WhitenedCurve(reader.Columns, Options.MagnitudeBinWidth);
            foreach (LightCurve curve in judged.Read(row, moveNext, id => Options.Splits!.Contains(Options.Split, id)))
            {
                // This refuses a band column with so many values that the cells would fill the memory.
                bands.Add(curve.Band);
                Count(curve, whitened, share);
            }
            return share;
        });

        CalibrationTally total = createTally();
        Array.ForEach(shares, total.Merge);
        total = (CalibrationTally?)Options.Cluster?.MergeAll<CompositeTally>(total, createTally()) ?? total;
        return total.Cells.Items.Count > 0 ? (T)total : throw NothingToEvaluate(total);
    }

    private static void Count(LightCurve curve, WhitenedCurve whitened, CalibrationTally tally)
    {
        if (curve.IsVariable)
        {
            tally.Variable.Value++;
            tally.VariableMeasurements.Value += curve.Count;
            return;
        }
        tally.Uncorrected.Value += whitened.Load(curve);
        if (curve.Count < 2)
        {
            tally.Lone.Value += curve.Count;
            return;
        }
        whitened.Whiten();
        tally.Add(whitened);
    }

    private static IDataView Renamed(MLContext ml, IDataView data, string name, string standard) =>
        name == standard || !data.Schema.Has(name)
            ? data
            : ml.Transforms.CopyColumns(standard, name).Fit(data).Transform(data);

    private UncleValException NothingToEvaluate(CalibrationTally tally) =>
        new(
            $"There is no constant light curve with two usable measurements in {Labels.Of(Options.Split)}: "
                + $"{Labels.Count(tally.Variable.Value)} vary, and {Labels.Count(tally.Lone.Value)} have only one. "
                + (
                    tally.Uncorrected.Value > 0
                        ? $"The model gave no error for {Labels.Count(tally.Uncorrected.Value, "measurement")}. "
                        : ""
                )
                + (
                    Options.Split == DataSplit.All
                        ? "Give a catalog with repeated measurements."
                        : "Evaluate all splits (--split all), or a larger catalog."
                )
        );
}

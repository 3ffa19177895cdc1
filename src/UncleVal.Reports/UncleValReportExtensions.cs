using UncleVal;
using UncleVal.Diagnostics;
using UncleVal.Evaluation;
using UncleVal.Page;
using UncleVal.Rows;
using UncleVal.Vetting;

namespace Microsoft.ML;

/// <summary>UncleVal's reports on <see cref="MLContext"/>.</summary>
public static class UncleValReportExtensions
{
    /// <summary>
    /// Does what <see cref="UncleValEvaluationExtensions.EvaluateCalibration"/> does, with the same arguments, and in
    /// the same pass gathers what the figures need. With a cluster every rank gets the same report, and one should save
    /// it.
    /// </summary>
    /// <inheritdoc cref="UncleValEvaluationExtensions.EvaluateCalibration"/>
    /// <include file="../Examples/ReportCalibration.xml" path="example"/>
    public static CalibrationReport ReportCalibration(
        this MLContext ml,
        IDataView curves,
        ITransformer? model = null,
        EvaluationOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => new(ReportData.Gather(new Evaluator(ml, curves, model, options), progress, cancellationToken));

    /// <summary>
    /// Shows what a detrending took out and what it gained. It reads the curves once, and keeps a bounded sample.
    /// </summary>
    /// <param name="ml">The context.</param>
    /// <param name="curves">
    /// Light curves that are not yet detrended: usually those that the model was fitted to.
    /// </param>
    /// <param name="model">The fitted detrending.</param>
    /// <param name="cluster">The ranks that share the catalog. All must make this call, and one should save.</param>
    /// <param name="progress">Told how far the reading has come.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="UncleValException">The curves lack a column of the model's, or have another band.</exception>
    /// <include file="../Examples/ReportDetrending.xml" path="example"/>
    public static DetrendReport ReportDetrending(
        this MLContext ml,
        IDataView curves,
        DetrendTransformer model,
        Cluster? cluster = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(ml);
        ArgumentNullException.ThrowIfNull(curves);
        ArgumentNullException.ThrowIfNull(model);
        var scan = new CurveScan("Sampling curves for the report", progress, cancellationToken);
        return new DetrendReport(new DetrendPage(model, DetrendedCurve.Sample(curves, model, scan, cluster)));
    }

    /// <summary>
    /// Shows what a search found. It reads the searched catalog once more, for the light curves of a few candidates.
    /// </summary>
    /// <param name="ml">The context.</param>
    /// <param name="table">The result of <c>ml.FindVariables</c>.</param>
    /// <param name="cluster">The ranks that share the catalog. All must make this call, and one should save.</param>
    /// <param name="progress">Told how far the reading has come.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <include file="../Examples/ReportVariables.xml" path="example"/>
    public static VariablesReport ReportVariables(
        this MLContext ml,
        VariableTable table,
        Cluster? cluster = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(ml);
        ArgumentNullException.ThrowIfNull(table);
        var scan = new CurveScan("Reading the candidates' curves", progress, cancellationToken);
        return new VariablesReport(new VariablesPage(table, Candidates.Gather(table, scan, cluster)));
    }

    /// <summary>Shows the surest periods. It reads the searched catalog once more, for their light curves.</summary>
    /// <param name="ml">The context.</param>
    /// <param name="table">The result of <c>ml.FindPeriods</c>. If ranks shared that, all must make this call.</param>
    /// <param name="progress">Told how far the reading has come.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <include file="../Examples/ReportPeriods.xml" path="example"/>
    public static PeriodsReport ReportPeriods(
        this MLContext ml,
        PeriodTable table,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(ml);
        ArgumentNullException.ThrowIfNull(table);
        var scan = new CurveScan("Reading the periodic curves", progress, cancellationToken);
        var drawn = PeriodsPage.Drawn(table).Select(row => row.Key).ToHashSet();
        var curves = ChosenCurves.Read(table.Input.Data, table.Input.Selection, drawn, scan, table.Options.Cluster);
        return new PeriodsReport(new PeriodsPage(table, curves));
    }
}

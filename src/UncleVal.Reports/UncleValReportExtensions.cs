using UncleVal;
using UncleVal.Diagnostics;
using UncleVal.Drawing;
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
    /// Makes a page on which to vet what a search found. It reads the searched catalog once more, for the light curves
    /// of up to 5,000 candidates and of their neighbours.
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
        return new VariablesReport(new VariablesPage(table, new CandidateData(table, scan, cluster)));
    }

    /// <summary>Draws any one object as a figure, with a panel for each band.</summary>
    /// <param name="ml">The context.</param>
    /// <param name="curves">The whole catalog's light curves, from which the detrending is learned.</param>
    /// <param name="objectId">The object's id, as text. Any of a joined object's ids will do.</param>
    /// <param name="path">The file to write, which ends in .png or .svg.</param>
    /// <param name="options">Null for the detrended curve, without a fold.</param>
    /// <param name="progress">Told how far the work has come.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ArgumentException">The name has another ending, or an option is out of range.</exception>
    /// <exception cref="UncleValException">There is no such object, or the file cannot be written.</exception>
    /// <include file="../Examples/PlotLightCurve.xml" path="example"/>
    public static void PlotLightCurve(
        this MLContext ml,
        IDataView curves,
        string objectId,
        string path,
        PlotOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(ml);
        ArgumentNullException.ThrowIfNull(curves);
        FigureFormat format = Path.GetExtension(path)?.ToLowerInvariant() switch
        {
            ".png" => FigureFormat.Png,
            ".svg" => FigureFormat.Svg,
            _ => throw new ArgumentException($"'{path}' must end in .png or .svg."),
        };
        options ??= new PlotOptions();
        var scan = new CurveScan("Reading the light curve", progress, cancellationToken);
        new ObjectPlot(ml, curves, options, scan).Draw(objectId).Save(path, format, options.Overwrite);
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

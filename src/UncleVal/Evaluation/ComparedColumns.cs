using Microsoft.ML;
using UncleVal.Calibration;
using UncleVal.Rows;
using UncleVal.Stages;

namespace UncleVal.Evaluation;

/// <summary>
/// Applies a model, and finds from the columns that each stage adds which are "before" and which "after". In
/// <see cref="Data"/> the first have the names of <see cref="Reported"/>, and the second are CorrectedFluxErr and, if
/// the flux changes, CorrectedFlux.
/// </summary>
internal sealed class ComparedColumns
{
    private readonly MLContext ml;
    private readonly InputColumnNames? given;
    private Correction? latest;

    /// <param name="ml">The context.</param>
    /// <param name="curves">Light curves, which may have been corrected already.</param>
    /// <param name="model">The pipeline to apply, if any.</param>
    /// <param name="inputColumns">The user's names for the reported columns, if any.</param>
    public ComparedColumns(MLContext ml, IDataView curves, ITransformer? model, InputColumnNames? inputColumns)
    {
        this.ml = ml;
        given = inputColumns;
        Data = curves;
        Reported = inputColumns ?? new InputColumnNames();
        Follow(curves.Schema.Where(column => !column.IsHidden));
        foreach (ITransformer stage in model?.Stages() ?? [])
        {
            if (stage is ErrorModelTransformer calibrator)
                Apply(calibrator);
            else
                Apply(stage);
        }

        Data.Schema.Curve(Reported.Flux);
        if (latest is null && model is not null)
        {
            throw new UncleValException(
                $"The model adds no column '{LightCurveColumns.CorrectedFluxErr}' or "
                    + $"'{LightCurveColumns.DetrendedFlux}'. Give one from UncleCalibrate() or Detrend(), or no model."
            );
        }
        if (latest is null)
            return;

        Copy(latest.FluxErr, LightCurveColumns.CorrectedFluxErr);
        Corrected = [LightCurveColumns.CorrectedFluxErr];
        if (latest.Flux is null)
            return;
        Copy(latest.Flux, LightCurveColumns.CorrectedFlux);
        Corrected = [LightCurveColumns.CorrectedFluxErr, LightCurveColumns.CorrectedFlux];
    }

    public IDataView Data { get; private set; }

    /// <summary>The names of the catalog's own columns.</summary>
    public InputColumnNames Reported { get; private set; }

    /// <summary>The columns of "after". Empty when there is nothing to compare.</summary>
    public IReadOnlyList<string> Corrected { get; } = [];

    /// <summary>Whether the flux of "after" is detrended.</summary>
    public bool IsDetrended => latest is { IsDetrended: true };

    /// <summary>The stage that gives the final errors, when it is one of UncleVal's error models.</summary>
    public ErrorModelTransformer? Calibrator { get; private set; }

    private void Apply(ITransformer stage)
    {
        DataViewSchema input = Data.Schema;
        Data = stage.Transform(Data);

        // A column that a stage replaces stays in the schema, hidden, so the number of that name grows in either case.
        bool IsAdded(DataViewSchema.Column column) =>
            !column.IsHidden
            && Data.Schema.Count(other => other.Name == column.Name) > input.Count(other => other.Name == column.Name);
        Follow(Data.Schema.Where(IsAdded));
    }

    /// <summary>Takes note of new columns with the standard names, of which the later has the last word.</summary>
    private void Follow(IEnumerable<DataViewSchema.Column> added)
    {
        foreach (DataViewSchema.Column column in added)
        {
            if (column.Name == LightCurveColumns.DetrendedFluxErr && Data.Schema.Has(LightCurveColumns.DetrendedFlux))
            {
                latest = new Correction(LightCurveColumns.DetrendedFlux, column.Name, IsDetrended: true);
                Calibrator = null;
            }
            else if (column.Name == LightCurveColumns.CorrectedFluxErr)
            {
                bool shiftsFlux = Data.Schema.Has(LightCurveColumns.CorrectedFlux);
                latest = new Correction(
                    shiftsFlux ? LightCurveColumns.CorrectedFlux : latest?.Flux,
                    column.Name,
                    IsDetrended
                );
            }
        }
    }

    private void Apply(ErrorModelTransformer calibrator)
    {
        CalibrationColumns outputs = calibrator.Columns;
        InputColumnNames inputs = outputs.Inputs;
        bool readsDetrended = inputs.Flux == LightCurveColumns.DetrendedFlux;
        Correction? earlier = inputs.FluxErr == latest?.FluxErr ? latest : null;
        if (earlier is null && !readsDetrended)
            Reported = given ?? inputs;

        // The model may write over the columns that it reads, so those are first kept under other names.
        bool shiftsFlux = calibrator.Model.ShiftsFlux;
        if (outputs.FluxErr == Reported.FluxErr)
            Reported = Reported with { FluxErr = Keep(Reported.FluxErr) };
        if (shiftsFlux && outputs.Flux == Reported.Flux)
            Reported = Reported with { Flux = Keep(Reported.Flux) };

        Data = calibrator.Transform(Data);
        Calibrator = calibrator;
        string? fluxRead = readsDetrended ? inputs.Flux : earlier?.Flux;
        latest = new Correction(
            shiftsFlux ? outputs.Flux : fluxRead,
            outputs.FluxErr,
            readsDetrended || earlier is { IsDetrended: true }
        );
    }

    private string Keep(string name)
    {
        string copy = $"{name} (reported)";
        Copy(name, copy);
        return copy;
    }

    private void Copy(string name, string copy)
    {
        if (name == copy)
            return;
        Data.Schema.Curve(name);
        Data = ml.Transforms.CopyColumns(copy, name).Fit(Data).Transform(Data);
    }

    /// <param name="Flux">The column of the corrected flux, or null when the reported flux stands.</param>
    /// <param name="FluxErr">The column of its error.</param>
    /// <param name="IsDetrended">Whether shared trends have been taken out of that flux.</param>
    private sealed record Correction(string? Flux, string FluxErr, bool IsDetrended);
}

using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Detrending;
using UncleVal.ModelFiles;
using UncleVal.Noise;
using UncleVal.Rows;
using UncleVal.Stages;
using UncleVal.Writing.Columns;

namespace UncleVal;

/// <summary>
/// The fitted <see cref="DetrendEstimator"/>. It adds DetrendedFlux, DetrendedFluxErr, WhiteFluxErr and
/// DetrendedResidual:
/// vectors of <see cref="float"/> for a light curve, scalars for a single measurement, and NaN where the flux is not
/// finite or the error not positive. NightNoise, SeasonNoise and SeasonDays describe the row's slow noise. Any object
/// gets the terms of the visits that the model knows, and a light curve also gets responses and a white noise of its
/// own. A measurement on another visit gets no visit terms.
/// </summary>
public sealed class DetrendTransformer : LightCurveTransformer, ICurveStage
{
    internal const string Kind = "detrend";

    private readonly InputColumnNames names;
    private readonly byte[] storedSummary;

    internal DetrendTransformer(FlagAwareModel model, InputColumnNames names, (DetrendSummary, byte[]) summary)
    {
        Model = model;
        this.names = names;
        (Summary, storedSummary) = summary;
    }

    /// <summary>The image whose fluxes the model is for. Load catalogs with it.</summary>
    public ImageKind Image => Model.Inner.Errors.Model.Spec.Image;

    /// <summary>What was found in the data that the model was fitted to, and what was gained.</summary>
    public DetrendSummary Summary { get; }

    internal FlagAwareModel Model { get; }

    internal InputColumnNames InputColumns => names;

    ICurveModel ICurveStage.Model => Model;

    Visits.VisitIndex? ICurveStage.Visits =>
        Model.Inner.Trends is { Terms.Terms.Length: > 0, Basis: { } basis } ? basis.Index : null;

    internal static DataViewSchema.DetachedColumn[] Outputs(bool holdsCurves)
    {
        DataViewType type = holdsCurves ? SchemaColumns.FloatVector : NumberDataViewType.Single;
        return
        [
            new(LightCurveColumns.DetrendedFlux, type),
            new(LightCurveColumns.DetrendedFluxErr, type),
            new(LightCurveColumns.WhiteFluxErr, type),
            new(LightCurveColumns.DetrendedResidual, type),
            new(LightCurveColumns.NightNoise, NumberDataViewType.Single),
            new(LightCurveColumns.SeasonNoise, NumberDataViewType.Single),
            new(LightCurveColumns.SeasonDays, NumberDataViewType.Single),
        ];
    }

    internal static DetrendTransformer Load(StageFile file) =>
        new(StoredDetrend.ModelIn(file), file.GetInputs(), StoredDetrend.SummaryIn(file));

    internal override StageFile ToFile() =>
        StoredDetrend.With(
            new StageFile(Kind).With(names, LightCurveColumns.DetrendedFlux, LightCurveColumns.DetrendedFluxErr),
            Model,
            storedSummary
        );

    internal override StageBinding Bind(DataViewSchema schema)
    {
        schema.RequireImage(names, Image);
        IEnumerable<string> optional = Model.Columns.Where(name =>
            name == LightCurveColumns.Detector || !ExposureColumns.Names.Contains(name)
        );
        var columns = new MeasurementColumns(
            schema,
            names,
            Model.Inner.RequiredColumns.Union(optional.Where(name => schema.Has(names[name])))
        );
        var exposures = new ExposureColumns(schema, Model.Columns);
        DataViewSchema.Column[] id = schema.Has(names.ObjectId) ? [schema.Label(names.ObjectId)] : [];
        return new StageBinding([.. columns.All, .. exposures.All, .. id], Outputs(columns.HoldsCurves), row =>
            new DetrendedRow(
                Model,
                row,
                columns,
                exposures,
                id.Length == 0 ? null : LabelReaders.ObjectId(row, id[0])
            ).Getters()
        );
    }
}

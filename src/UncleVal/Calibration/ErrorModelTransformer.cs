using Microsoft.ML;
using Microsoft.ML.Runtime;
using UncleVal.Calibration;
using UncleVal.ModelFiles;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Stages;

namespace UncleVal;

/// <summary>
/// A stage that corrects flux errors. It adds U and CorrectedFluxErr, and CorrectedFlux for a model that shifts the
/// flux: vectors of <see cref="float"/> for a light curve, scalars for a single measurement. u depends on its own
/// measurement only. It is NaN where the flux is not finite or the error not positive. A missing feature value is
/// filled with its training mean; a missing column or a band that training did not see is an
/// <see cref="UncleValException"/>.
/// </summary>
public abstract class ErrorModelTransformer : LightCurveTransformer
{
    private readonly IHostEnvironment host;

    private protected ErrorModelTransformer(
        IHostEnvironment host,
        IErrorModel model,
        ImageKind image,
        CalibrationColumns columns
    )
    {
        this.host = host;
        Model = model;
        Image = image;
        Columns = columns;
    }

    /// <summary>The image whose fluxes the model is for. Load catalogs with it.</summary>
    public ImageKind Image { get; }

    internal IErrorModel Model { get; }

    internal CalibrationColumns Columns { get; }

    internal sealed override StageBinding Bind(DataViewSchema schema)
    {
        schema.RequireImage(Columns.Inputs, Image);
        string[] missing =
        [
            .. Model
                .Columns.Select(name => Columns.Inputs[name])
                .Where(name => !MeasurementColumns.CanRead(schema, name)),
        ];
        if (missing.Length > 1)
        {
            throw new UncleValException(
                $"The model reads columns that the data lacks: '{string.Join("', '", missing)}'. "
                    + "Add them, as a visit table (CatalogOptions.Visits) does seeing, skyBg and expTime and an object "
                    + "table "
                    + "(CatalogOptions.Objects) does extendedness, "
                    + "or train a model on fewer features (UncleCalibrateOptions.Features)."
            );
        }

        var inputs = new MeasurementColumns(schema, Columns.Inputs, Model.Columns, readsBand: Model.Bands is not null)
        {
            KnownBands = Model.Bands,
        };
        var exposures = new ExposureColumns(schema, Model.VisitScales?.Columns ?? []);
        return new StageBinding(
            [.. inputs.All, .. exposures.All],
            Columns.Outputs(inputs.HoldsCurves, Model.ShiftsFlux),
            row => new CalibratedRow(host, Model, row, inputs, exposures).Getters()
        );
    }

    private protected StageFile NewFile(string kind) =>
        new StageFile(kind).With(Columns.Inputs, Columns.U, Columns.FluxErr, Columns.Flux);
}

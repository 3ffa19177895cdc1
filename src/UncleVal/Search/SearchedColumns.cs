using Microsoft.ML;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Stages;

namespace UncleVal.Search;

/// <summary>The flux and the error that are searched: a model's, or else the reported ones.</summary>
/// <param name="Reported">The names of the catalog's own columns.</param>
/// <param name="Flux">The column of the flux.</param>
/// <param name="FluxErr">That of its total error.</param>
internal sealed record SearchedColumns(InputColumnNames Reported, string Flux, string FluxErr)
{
    /// <summary>The names under which a curve holds the reported values beside those.</summary>
    public const string ReportedFlux = "UncleValReportedFlux";
    public const string ReportedErr = JointCurve.ReportedErr;

    public bool AreReported => FluxErr == Reported.FluxErr;

    public InputColumnNames Names => Reported with { Flux = Flux, FluxErr = FluxErr };

    public static SearchedColumns AsReported(InputColumnNames names) => new(names, names.Flux, names.FluxErr);

    /// <summary>Those of a model's last stage that has any, or else the best that the data has.</summary>
    public static SearchedColumns Of(ITransformer? model, DataViewSchema schema, InputColumnNames names)
    {
        ITransformer? last = model
            ?.Stages()
            .LastOrDefault(stage => stage is ErrorModelTransformer or DetrendTransformer);
        if (last is ErrorModelTransformer { Columns: var columns } calibration)
            return new(names, calibration.Model.ShiftsFlux ? columns.Flux : columns.Inputs.Flux, columns.FluxErr);
        if (schema.Has(LightCurveColumns.DetrendedFluxErr))
            return new(names, LightCurveColumns.DetrendedFlux, LightCurveColumns.DetrendedFluxErr);
        string flux = schema.Has(LightCurveColumns.CorrectedFlux) ? LightCurveColumns.CorrectedFlux : names.Flux;
        return schema.Has(LightCurveColumns.CorrectedFluxErr)
            ? new(names, flux, LightCurveColumns.CorrectedFluxErr)
            : AsReported(names);
    }

    /// <summary>Puts the reported values back in the place of a model's.</summary>
    public static void Restore(LightCurve curve)
    {
        curve.Values(ReportedFlux).CopyTo(curve.Flux);
        curve.Values(ReportedErr).CopyTo(curve.FluxErr);
        if (curve.IndexOf(LightCurveColumns.WhiteFluxErr) is >= 0 and int white)
            curve.FluxErr.CopyTo(curve.Column(white));
        if (curve.IndexOf(LightCurveColumns.NightNoise) is >= 0 and int night)
            curve.Column(night).Clear();
    }

    /// <summary>The parts of a detrending's error that the data has.</summary>
    public string[] NoiseIn(DataViewSchema schema) =>
        FluxErr == LightCurveColumns.DetrendedFluxErr
            ? Array.FindAll([LightCurveColumns.WhiteFluxErr, LightCurveColumns.NightNoise], schema.Has)
            : [];

    /// <summary>Reads rows that each hold one object.</summary>
    public Rows.Objects.ObjectRows RowsOf(DataViewSchema schema) =>
        new(
            schema,
            Names,
            [
                (ReportedFlux, Reported.Flux),
                (ReportedErr, Reported.FluxErr),
                .. NoiseIn(schema).Select(name => (name, name)),
            ]
        );
}

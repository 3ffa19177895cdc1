using UncleVal.Fitting;
using UncleVal.Models;
using UncleVal.Photometry;
using UncleVal.Splits;

namespace UncleVal.Core.Tests;

/// <summary>Turns a simulated field into what the fits take.</summary>
internal static class Fields
{
    private static readonly string[] Photometry = [LightCurveColumns.Flux, LightCurveColumns.FluxErr];

    public static LightCurve[] Curves(this SyntheticField field, bool withIds = true, bool withDetectors = false) =>
        [.. field.Generate().Select(row => row.ToCurve(withIds, withDetectors))];

    public static LightCurve ToCurve(this FieldCurve row, bool withIds = true, bool withDetectors = false)
    {
        var curve = new LightCurve(withDetectors ? [.. Photometry, LightCurveColumns.Detector] : Photometry)
        {
            Id = new ObjectKey(row.ObjectId),
            Band = row.Band,
            Ra = row.Ra,
            Dec = row.Dec,
            HasVisits = withIds,
            HasTimes = true,
        };
        curve.Reset(row.Flux.Length);
        row.Flux.CopyTo(curve.Flux);
        row.FluxErr.CopyTo(curve.FluxErr);
        row.Mjd.CopyTo(curve.Mjd);
        if (withIds)
            row.Visit.CopyTo(curve.Visits);
        if (withDetectors)
            Array.ConvertAll(row.Detector, detector => (float)detector).CopyTo(curve.Column(Photometry.Length));
        return curve;
    }

    public static CurveSet Set(this SyntheticField field, StandIn standIn = StandIn.Partner) =>
        new(field.Curves(), field.Bands, standIn);

    /// <summary>A default model of the flux and its error, with u = 1 and no network.</summary>
    public static Model UnitModel(this CurveSet curves)
    {
        string[] bands = [.. curves.Curves.Select(curve => curve.Band).Distinct()];
        ModelSpec spec = ModelSpecs.Fit(curves, bands, ImageKind.Direct, Photometry, dropsConstant: true);
        return LinearTerm.Unity.ApplyTo(new Model(spec, new ParameterSet(seed: 0)));
    }

    /// <summary>The rms of ln(corrected error / true error) over a field's measurements.</summary>
    public static double RmsLogError(this SyntheticField field, Func<LightCurve, float[]> sigmaOf)
    {
        IEnumerable<double> LogErrors(FieldCurve row) =>
            sigmaOf(row.ToCurve()).Select((sigma, i) => Math.Log(sigma / row.FluxErr[i] / row.TrueU[i]));
        return Math.Sqrt(field.Generate().SelectMany(LogErrors).Average(error => error * error));
    }
}

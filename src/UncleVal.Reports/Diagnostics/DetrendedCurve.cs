using Microsoft.ML;
using UncleVal.Calibration;
using UncleVal.Drawing;
using UncleVal.Fitting;
using UncleVal.Noise;
using UncleVal.Photometry;
using UncleVal.Rows;

namespace UncleVal.Diagnostics;

/// <summary>One version of a light curve, with its standard deviation and its median error in nJy.</summary>
internal sealed record CurveVersion(CurvePoint[] Points, double Scatter, double Error)
{
    public static CurveVersion Of(LightCurve curve)
    {
        CurvePoint[] points = CurvePoint.AllOf(curve);
        double mean = points.Average(point => point.Flux);
        double squares = points.Sum(point => Math.Pow(point.Flux - mean, 2));
        return new CurveVersion(points, Math.Sqrt(squares / (points.Length - 1)), LightCurve.Centre(curve.FluxErr));
    }
}

/// <summary>A light curve before and after detrending. The flux is its median on the direct image, in nJy.</summary>
internal sealed record DetrendedCurve(
    string Id,
    string Band,
    double Flux,
    bool HasTimes,
    CurveVersion Before,
    CurveVersion After
)
{
    /// <summary>Fewer measurements than this say too little of a curve's scatter.</summary>
    public const int MinMeasurements = 5;

    /// <summary>The measurements that are held: thousands of curves, in some tens of megabytes.</summary>
    private const int Budget = 400_000;

    /// <summary>NaN if the flux is not positive.</summary>
    public double Magnitude => Magnitudes.FromFlux(Flux);

    /// <summary>
    /// A bounded sample that keeps the rare bright stars, less what the survey's recommended flags remove. It is the
    /// same on every rank. Only the sample is detrended.
    /// </summary>
    public static DetrendedCurve[] Sample(IDataView curves, DetrendTransformer model, CurveScan scan, Cluster? cluster)
    {
        DataViewSchema schema = curves.Schema;
        InputColumnNames names = model.InputColumns;
        schema.RequireCurves(names);
        schema.RequireImage(names, model.Image);
        var cuts = new CurveCuts(new TrainingCuts(), schema, VariabilityFilter.Default);
        IEnumerable<string> optional = model.Model.Columns.Except(ExposureColumns.Names);
        IEnumerable<string> wanted = model
            .Model.Inner.RequiredColumns.Union(optional.Where(name => schema.Has(names[name])))
            .Union(cuts.Columns);
        var reader = new LightCurveReader(schema, names, wanted, exposureNames: ExposureColumns.Names);

        bool Prepare(LightCurve curve)
        {
            cuts.Apply(curve);
            return curve.Count >= MinMeasurements;
        }

        var sample = new CurveSample(Budget, seed: null, longest: int.MaxValue);
        new ViewCurves(curves, reader, scan, cluster, Prepare).ForEach(() => sample.Offer);
        return [.. sample.Finish(reader.Columns, cluster).Select(curve => Of(curve, model)).OfType<DetrendedCurve>()];
    }

    /// <summary>A spread of fluxes in thousandths of a magnitude.</summary>
    public double InMillimagnitudes(double spread) => 1000 * Magnitudes.ErrorFromFlux(Flux, spread);

    private static DetrendedCurve? Of(LightCurve curve, DetrendTransformer model)
    {
        LightCurve after = curve.Copy();
        var values = new DetrendedValue[curve.Count];
        model.Model.Apply(curve, [], values);
        for (int i = 0; i < values.Length; i++)
        {
            after.Flux[i] = values[i].Flux;
            after.FluxErr[i] = values[i].Error;
        }
        after.RemoveUnusable();
        if (after.Count < MinMeasurements)
            return null;
        return new DetrendedCurve(
            curve.Id.ToString(),
            curve.Band,
            LightCurve.Centre(curve.ScienceFlux),
            CurvePoint.HasTimes(curve),
            CurveVersion.Of(curve),
            CurveVersion.Of(after)
        );
    }
}

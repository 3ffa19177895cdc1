using Microsoft.ML;
using UncleVal.Fitting;
using UncleVal.Photometry;

namespace UncleVal.Rows;

/// <summary>A bounded sample of a view's light curves, with all the bands that the view has.</summary>
internal sealed record SampledCurves(IReadOnlyList<LightCurve> Curves, IReadOnlyList<string> Bands)
{
    /// <summary>A smaller sample of a sample, without the curves that are marked as variable.</summary>
    public static SampledCurves Thin(IReadOnlyList<LightCurve> curves, IReadOnlyList<string> bands, int budget) =>
        new(CurveSample.Thin(curves.Where(curve => !curve.IsVariable), budget), bands);

    /// <summary>The seed is fixed, so that a catalog's verdicts and statistics are a property of the catalog.</summary>
    public static SampledCurves Read(
        IDataView data,
        LightCurveReader reader,
        int budget,
        CurveScan scan,
        Cluster? cluster = null
    )
    {
        var sample = new CurveSample(budget, seed: null);
        var bands = new BandSet();
        scan.Run(data, reader, (row, moveNext) =>
        {
            LightCurve curve = reader.NewCurve();
            while (moveNext())
            {
                row.Read(curve);
                bands.Add(curve.Band);
                if (curve.Count > 0 && !curve.IsVariable)
                    sample.Offer(curve);
            }
            return 0;
        });
        return new SampledCurves(sample.Finish(reader.Columns, cluster), bands.Finish(cluster));
    }
}

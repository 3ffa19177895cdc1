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
    /// <param name="data">Light curves.</param>
    /// <param name="reader">Reads the curves that are kept.</param>
    /// <param name="budget">About how many measurements to keep.</param>
    /// <param name="scan">Names the work in progress reports, and can stop it.</param>
    /// <param name="cluster">The ranks, if any.</param>
    /// <param name="preview">
    /// Reads a few of the same columns, by which the curves are chosen. A model that makes the others then runs on the
    /// chosen curves only.
    /// </param>
    public static SampledCurves Read(
        IDataView data,
        LightCurveReader reader,
        int budget,
        CurveScan scan,
        Cluster? cluster = null,
        LightCurveReader? preview = null
    )
    {
        var sample = new CurveSample(budget, seed: null);
        var bands = new BandSet();
        scan.Run(data, reader, (row, moveNext) =>
        {
            LightCurve full = reader.NewCurve();
            LightCurve ReadInFull()
            {
                row.Read(full);
                return full;
            }

            LightCurveReader.Row first = preview?.Open(row.Source) ?? row;
            LightCurve curve = (preview ?? reader).NewCurve();
            Func<LightCurve>? readInFull = preview is null ? null : ReadInFull;
            while (moveNext())
            {
                first.Read(curve);
                bands.Add(curve.Band);
                if (curve.Count > 0 && !curve.IsVariable)
                    sample.Offer(curve, readInFull);
            }
            return 0;
        });
        return new SampledCurves(sample.Finish(reader.Columns, cluster), bands.Finish(cluster));
    }
}

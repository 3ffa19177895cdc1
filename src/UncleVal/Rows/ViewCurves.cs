using Microsoft.ML;
using UncleVal.Photometry;

namespace UncleVal.Rows;

/// <summary>A view's light curves, read afresh for each pass.</summary>
/// <param name="data">The view.</param>
/// <param name="reader">Reads its rows.</param>
/// <param name="scan">Reports progress, and stops a pass.</param>
/// <param name="cluster">The ranks that each hold a share of the catalog.</param>
/// <param name="prepare">May remove measurements from a curve, and says whether the curve is wanted.</param>
internal sealed class ViewCurves(
    IDataView data,
    LightCurveReader reader,
    CurveScan scan,
    Cluster? cluster,
    Func<LightCurve, bool>? prepare = null
) : ICurveSource
{
    public Cluster? Cluster => cluster;

    public void ForEach(Func<Action<LightCurve>> createWorker) => scan.Run(data, reader, (row, moveNext) =>
        {
            Action<LightCurve> worker = createWorker();
            LightCurve curve = reader.NewCurve();
            while (moveNext())
            {
                row.Read(curve);
                if (prepare?.Invoke(curve) != false && curve.Count > 0)
                    worker(curve);
            }
            return 0;
        });
}

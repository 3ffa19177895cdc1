using Microsoft.ML;
using UncleVal.Rows;

namespace UncleVal.Tests.Rows;

public sealed class CurveScanTests
{
    [Test]
    public void APassOverACatalogReportsItsShareDone()
    {
        using var folder = new TempFolder();
        int files = Environment.ProcessorCount + 3;
        for (int file = 0; file < files; file++)
        {
            DuckDb.Query(
                $"copy (select {file} as objectId, 'r' as band, [1e3, 2e3] as psfFlux, [10.0, 10.0]::double[] as "
                    + "psfFluxErr) "
                    + $"to {DuckDb.Quote(folder[$"part{file}.parquet"])}"
            );
        }
        IDataView curves = new MLContext().Data.LoadLightCurves(folder.Path);
        var reports = new Reports();

        var reader = new LightCurveReader(curves.Schema, new InputColumnNames(), []);
        new ViewCurves(curves, reader, new CurveScan("Reading", reports), cluster: null).ForEach(() => _ => { });

        Assert.That(reports.Select(report => report.Done), Is.Ordered);
        Assert.That(reports[^1].Total, Is.EqualTo(files));
        Assert.That(reports[^1].Done, Is.EqualTo(3));
    }

    private sealed class Reports : List<WorkProgress>, IProgress<WorkProgress>
    {
        public void Report(WorkProgress value) => Add(value);
    }
}

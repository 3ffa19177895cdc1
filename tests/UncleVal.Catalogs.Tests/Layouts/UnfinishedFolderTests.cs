using UncleVal.Catalogs.Tests.LightCurves.Measurements;

namespace UncleVal.Catalogs.Tests.Layouts;

public class UnfinishedFolderTests : CatalogFixture
{
    [Test]
    public void TheOutputOfAnInterruptedScoreIsRefused()
    {
        Table("scored/a.parquet", "select 1 as objectId, 'r' band, 5 psfFlux, 1 psfFluxErr");
        Assert.That(Curve.Inspect(Folder["scored"]).Measurements, Is.EqualTo(1));

        Text("scored/_uncleval_unfinished.json", "{}");

        Assert.That(
            () => Curve.Inspect(Folder["scored/"]),
            Throws
                .TypeOf<UncleValException>()
                .With.Message.Contains(Folder["scored"])
                .And.Message.Contains("ScoringOptions.Resume")
        );
    }
}

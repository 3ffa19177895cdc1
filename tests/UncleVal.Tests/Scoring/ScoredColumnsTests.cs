using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Photometry;
using static UncleVal.Testing.DuckDb;

namespace UncleVal.Tests.Scoring;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
public sealed class ScoredColumnsTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly MLContext ml = new();

    private static ITransformer BothImages =>
        new TransformerChain<ITransformer>(new FormulaModel("yzirgu", image: ImageKind.Difference), new FormulaModel());

    public void Dispose() => folder.Dispose();

    [Test]
    public void VisitScalesMultiplyUAndUnknownVisitsAreCounted()
    {
        File.WriteAllText(folder["in.csv"], "band,visit,flux,flux_err\ng,7,1,1\ng,8,1,1\ng,8,1,0\nr,8,1,1\n");
        var options = new ScoringOptions { Catalog = new CatalogOptions { Bands = ["g"] } };
        ScoringSummary summary = new FormulaModel(scales: new TripleOnVisit7()).Score(
            folder["in.csv"],
            folder["out.csv"],
            options
        );

        Assert.That(
            Query($"select flux_err_corrected from {Quote(folder["out.csv"])}").Select(row => row[0]),
            Is.EqualTo(new long?[] { 6, 2, null, null })
        );
        Assert.That(summary.UnknownVisits, Is.EqualTo(1));
    }

    [Test]
    public void BothImagesInOnePassGiveWhatTwoPassesDo()
    {
        string input = Directory
            .GetFiles(Needs.Data("dp1/object_collection/object_lc"), "Npix=*.parquet", SearchOption.AllDirectories)
            .MaxBy(file => new FileInfo(file).Length)!;
        ScoringSummary direct = new FormulaModel().Score(input, folder["first.parquet"]);
        new FormulaModel("yzirgu", image: ImageKind.Difference).Score(
            folder["first.parquet"],
            folder["second.parquet"]
        );
        ScoringSummary both = ml.ScoreCatalog(BothImages, input, folder["both.parquet"]);
        ml.ScoreCatalog(BothImages, folder["both.parquet"], folder["again.parquet"], new() { ReplaceColumns = true });

        List<object?[]> Nests(string file) => Query($"select objectForcedSource::varchar from {Quote(folder[file])}");
        Assert.That(Nests("both.parquet"), Is.EqualTo(Nests("second.parquet")));
        Assert.That(Nests("again.parquet"), Is.EqualTo(Nests("second.parquet")));
        Assert.That((both.Measurements, both.Corrected), Is.EqualTo((direct.Measurements, direct.Corrected)));
        using var arrow = new ParquetSharp.Arrow.FileReader(folder["again.parquet"]);
        var nest = (Apache.Arrow.Types.StructType)arrow.Schema["objectForcedSource"].DataType;
        Assert.That(
            nest.Fields.Count(field => field.Name.Contains("_corrected", StringComparison.Ordinal)),
            Is.EqualTo(both.Columns.Count)
        );
    }

    [Test]
    public void EachImagesColumnsStandBesideItsErrorAndTheMagnitudeErrorIsHalfTheSpan()
    {
        File.WriteAllText(
            folder["in.csv"],
            "band,psfFlux,psfFluxErr,psfMagErr,psfMagErr_corrected,psfDiffFlux,psfDiffFluxErr\n"
                + "g,11,4.5,0,0,1,1\ng,1,1,0,0,1,\n"
        );
        ScoringSummary summary = ml.ScoreCatalog(
            BothImages,
            folder["in.csv"],
            folder["out.csv"],
            new() { ReplaceColumns = true }
        );

        // 11 ± 9 spans a factor of 10, which is 2.5 mag.
        Assert.That(
            File.ReadAllLines(folder["out.csv"]),
            Is.EqualTo([
                "band,psfFlux,psfFluxErr,psfFluxErr_corrected,psfFluxErr_corrected_flag,psfMagErr_corrected,psfMagErr,"
                    + "psfDiffFlux,psfDiffFluxErr,psfDiffFluxErr_corrected,psfDiffFluxErr_corrected_flag",
                "g,11,4.5,9,false,1.25,0,1,1,5,false",
                "g,1,1,2,false,,0,1,,,true",
            ])
        );
        Assert.That((summary.Measurements, summary.Corrected), Is.EqualTo((2, 1)));
    }

    [Test]
    public void EveryBandOfAWideTableIsCorrected()
    {
        string input = Repository.PathOf(
            "tests/UncleVal.Catalogs.Tests/Conventions/Surveys/dialects/gaia-epochs-wide.csv"
        );
        ScoringSummary summary = new FormulaModel("G BP").Score(input, folder["out.csv"]);

        long rows = Count(
            "select least(count(g_transit_flux_error_corrected), count(bp_flux_error_corrected)) "
                + $"from {Quote(folder["out.csv"])}"
        );
        Assert.That(rows, Is.EqualTo(File.ReadAllLines(input).Length - 1));
        Assert.That(summary.Measurements, Is.EqualTo(2 * rows));
    }

    private sealed class TripleOnVisit7 : IVisitScales
    {
        public IReadOnlyList<string> Columns { get; } = [LightCurveColumns.Visit, LightCurveColumns.Mjd];

        public int Apply(IMeasurements measurements, ExposureKeys keys, Span<float> u)
        {
            Assert.That(keys.Mjd.IsEmpty, "The table has no times.");
            int unknown = 0;
            for (int i = 0; i < u.Length; i++)
            {
                if (keys.Visits[i] == 7)
                    u[i] *= 3;
                else if (float.IsFinite(u[i]))
                    unknown++;
            }
            return unknown;
        }
    }
}

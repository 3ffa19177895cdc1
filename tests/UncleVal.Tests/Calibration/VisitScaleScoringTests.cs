using System.Globalization;
using MathNet.Numerics.Statistics;
using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Tests.Training;

namespace UncleVal.Tests.Calibration;

/// <summary>A model with scales for visits and their detectors or sky cells, in every way that it is used.</summary>
[TestFixture(true)]
[TestFixture(false)]
public sealed class VisitScaleScoringTests(bool byId)
{
    private static readonly SyntheticField Field = new()
    {
        Stars = 1000,
        Visits = 10,
        Bands = ["g", "r"],
        Detectors = 2,
        VisitSpread = 0.2,
        DetectorSpread = 0.2,
    };

    private readonly MLContext ml = new(seed: 1);
    private readonly List<FieldCurve> unseen = (Field with { Seed = 2, Stars = 20 }).Generate();
    private UncleCalibrateTransformer model;
    private float[] corrected;

    [OneTimeSetUp]
    public void Train()
    {
        model = new UncleCalibrateOptions { HiddenSizes = [] }.Fit(byId ? Field.View() : Field.View().Without("Visit"));
        corrected = model.Scores(unseen.View(), LightCurveColumns.CorrectedFluxErr);
        Assert.That(model.Summary.VisitScales?.Visits, Is.EqualTo(20));
    }

    [Test]
    public void ASavedModelScoresTheSameAndKeepsItsSummary()
    {
        var loaded = (UncleCalibrateTransformer)model.Reloaded();
        Assert.That(loaded.Scores(unseen.View(), LightCurveColumns.CorrectedFluxErr), Is.EqualTo(corrected));
        Assert.That(loaded.Summary.VisitScales, Is.EqualTo(model.Summary.VisitScales).UsingPropertiesComparer());
    }

    [Test]
    public void OneAlertAtATimeScoresAsItsCurveDoes()
    {
        using PredictionEngine<Alert, Scored> engine = ml.Model.CreatePredictionEngine<Alert, Scored>(model);
        Assert.That(Alerts(unseen).Select(alert => engine.Predict(alert).CorrectedFluxErr), Is.EqualTo(corrected));
    }

    [Test]
    public void SoDoesADataFrame()
    {
        DataFrame frame = ml.Data.LoadFromEnumerable(Alerts(unseen)).ToDataFrame(maxRows: -1);
        Assert.That(model.Transform(frame).GetColumn<float>(LightCurveColumns.CorrectedFluxErr), Is.EqualTo(corrected));
        Assert.That(ml.ScoreDataFrame(model, frame)["FluxErr_corrected"], Is.EqualTo(corrected).Within(1e-3).Percent);
    }

    [Test]
    public void SoDoFlatAndNestedFiles([Values] bool nested)
    {
        using var folder = new TempFolder();
        WriteCsv(folder["flat.csv"], unseen);
        string flat = DuckDb.Quote(folder["flat.csv"]);
        string rows = nested
            ? $"""
                select objectId, ra, dec,
                    list(struct_pack(band, flux, fluxErr, visit, detector, mjd) order by band, mjd) lc
                from {flat} group by all order by objectId
                """
            : $"from {flat}";
        DuckDb.Query($"copy ({rows}) to {DuckDb.Quote(folder["in.parquet"])}");

        ScoringSummary summary = ml.ScoreCatalog(model, folder["in.parquet"], folder["out.parquet"]);
        string column = nested ? "unnest(list_transform(lc, x -> x.fluxErr_corrected))" : "fluxErr_corrected";
        var scored = DuckDb.Query($"select {column}::float from {DuckDb.Quote(folder["out.parquet"])}");
        Assert.That(scored.Select(row => row[0]), Is.EqualTo(corrected).Within(1e-3).Percent);
        Assert.That(summary.UnknownVisits, Is.Zero);
    }

    [Test]
    public void AnotherSurveysVisitsOfTheSameNumbersGetTheGeneralValueAndAreCounted()
    {
        List<FieldCurve> later = [.. unseen.Select(c => c with { Mjd = [.. c.Mjd.Select(time => time + 100)] })];
        float[] general = model.Scores(unseen.View().Without("Visit", "Mjd"));
        Assert.That(model.Scores(later.View()), Is.EqualTo(general));
        Assert.That(Fits.Mismatch(model.Scores(unseen.View()), general), Is.GreaterThan(0.2));
        double typical = unseen.SelectMany(curve => curve.TrueU).GeometricMean();
        Assert.That(general.GeometricMean(), Is.EqualTo(typical).Within(8).Percent);

        using var folder = new TempFolder();
        WriteCsv(folder["in.csv"], [.. unseen, .. later[..3]]);
        Assert.That(ml.ScoreCatalog(model, folder["in.csv"], folder["out.csv"]).UnknownVisits, Is.EqualTo(30));
    }

    [Test]
    public void TheExportWarnsThatItLeavesTheScalesOut()
    {
        using var folder = new TempFolder();
        var exporter = new MLContext();
        List<string> logged = [];
        exporter.Log += (_, entry) => logged.Add($"{entry.Kind}: {entry.RawMessage}");
        exporter.Model.ExportOnnx(model, folder["model.onnx"]);
        Assert.That(logged, Has.One.StartsWith("Warning").And.Some.Contains("leaves out the model's error scales"));
    }

    private static IEnumerable<Alert> Alerts(IEnumerable<FieldCurve> curves) =>
        from c in curves
        from i in Enumerable.Range(0, c.Flux.Length)
        select new Alert(c.ObjectId, c.Band, c.Ra, c.Dec, c.Flux[i], c.FluxErr[i], c.Visit[i], c.Detector[i], c.Mjd[i]);

    private static void WriteCsv(string path, IEnumerable<FieldCurve> curves)
    {
        static string Line(Alert a) =>
            string.Create(
                CultureInfo.InvariantCulture,
                $"{a.ObjectId},{a.Band},{a.Ra},{a.Dec},{a.Flux},{a.FluxErr},{a.Visit},{a.Detector},{a.Mjd}"
            );
        File.WriteAllLines(
            path,
            ["objectId,band,ra,dec,flux,fluxErr,visit,detector,mjd", .. Alerts(curves).Select(Line)]
        );
    }

    private sealed record Alert(
        long ObjectId,
        string Band,
        double Ra,
        double Dec,
        float Flux,
        float FluxErr,
        long Visit,
        int Detector,
        double Mjd
    );

    private sealed class Scored
    {
        public float CorrectedFluxErr { get; set; }
    }
}

using Microsoft.ML;
using UncleVal.Tests.Training;

namespace UncleVal.Tests.Applicability;

public sealed class MismatchTests
{
    private readonly MLContext ml = new(1);
    private TempFolder folder = null!;
    private ITransformer model = null!;
    private int files;

    /// <summary>The model has been through a zip. Its weights do not matter here.</summary>
    [OneTimeSetUp]
    public void Train()
    {
        folder = new TempFolder();
        IDataView curves = ml.Data.LoadLightCurves(Write(Stars(seed: 1, objects: 300)));
        model = Fits.Brief(ModelType.Linear).Fit(curves).Reloaded();
    }

    [OneTimeTearDown]
    public void CleanUp() => folder.Dispose();

    [Test]
    public void AnyPartOfALikeCatalogIsAccepted()
    {
        List<SyntheticCurve> stars = Stars(seed: 2, objects: 200);
        IEnumerable<SyntheticCurve>[] parts =
        [
            stars,
            stars.Where(curve => curve.Band == "u"),
            stars.OrderBy(curve => curve.TrueMagnitude).Take(30),
            stars.OrderBy(curve => curve.TrueMagnitude).TakeLast(1),
            new SyntheticSurvey
            {
                Objects = 20,
                Variables = 1,
                Seed = 3,
            }.Generate(),
        ];
        Assert.That(parts.Select(part => Find(Write(part))), Has.All.Empty);
    }

    [TestCase(1000, 1000, 1, "FluxErr", "1,000 times larger here. Likely cause: a wrong flux unit")]
    [TestCase(0.001, 0.001, 1, "FluxErr", "1,000 times smaller here. Likely cause: a wrong flux unit")]
    [TestCase(1, 1000, 1, "FluxErr", "the flux and its error are in different units")]
    [TestCase(0.001, 1, 1, "Flux", "not in its error's unit")]
    [TestCase(1, 1, 5, "Seeing", "the seeing is in pixels")]
    public void AWrongUnitIsNamedWithBothRanges(double flux, double error, double seeing, string feature, string cause)
    {
        ModelMismatch found = Find(Write(Stars(), flux, error, seeing)).Single();
        Assert.That(found.Feature, Is.EqualTo(feature));
        Assert.That(
            found.Message,
            Does.Contain(cause).And.Match(@"\d to .* in this catalog, and .* to .* in training")
        );
    }

    [Test]
    public void OneBandInAWrongUnitIsNamed()
    {
        List<SyntheticCurve> stars = [.. Stars().Where(curve => curve.Band is "g" or "r" or "i")];
        foreach (SyntheticCurve curve in stars.Where(curve => curve.Band == "r"))
        {
            curve.Flux = Array.ConvertAll(curve.Flux, flux => flux * 1000);
            curve.FluxErr = Array.ConvertAll(curve.FluxErr, error => error * 1000);
        }
        Assert.That(Find(Write(stars)).Single().Message, Does.StartWith("FluxErr in the band 'r'"));
    }

    [Test]
    public void MagnitudesForFluxesAreRecognised()
    {
        List<SyntheticCurve> stars = Stars();
        foreach (SyntheticCurve curve in stars)
        {
            Array.Fill(curve.Flux, curve.TrueMagnitude);
            Array.Fill(curve.FluxErr, 0.05f);
        }
        Assert.That(Find(Write(stars)).Single().Message, Does.Contain("magnitudes were read as fluxes"));
    }

    [Test]
    public void AnotherCameraOrSurveyIsNamed()
    {
        string path = Write(Stars());
        ModelMismatch camera = Find(path, new CatalogOptions { DetectorCenters = "lsstcam" }).Single();
        Assert.That(camera.Message, Does.Contain("camera LSSTComCam").And.Contain("those of LSSTCam"));

        var asPanStarrs = new CatalogOptions { Survey = "ps1", FluxUnit = "nJy" };
        Assert.That(Find(path, asPanStarrs).Single().Message, Does.Contain("survey Rubin").And.Contain("Pan-STARRS"));
    }

    [Test]
    public void DifferenceFluxesWithoutDirectOnesSuitTheirOwnModel()
    {
        string path = FlatSurvey.Write(
            folder["differences.csv"],
            "object_id,mjd,passband,flux,flux_err,detected",
            Stars(),
            (c, i) => $"{c.ObjectId},{60000 + c.Visit[i]},{c.Band},{c.Flux[i] - c.Flux.Average()},{c.FluxErr[i]},0"
        );
        IDataView curves = ml.Data.LoadLightCurves(path);
        UncleCalibrateTransformer own = Fits.Brief(ModelType.MagnitudeFloor).Fit(curves);

        Assert.That(own.Image, Is.EqualTo(ImageKind.Difference));
        Assert.That(ml.FindMismatches(curves, own), Is.Empty);
        Assert.That(own.Summary.Quantities, Is.Empty, "Nothing measures a floor.");
    }

    [Test]
    public void RowsOfAnyViewAreCompared()
    {
        IDataView wrong = ml.Data.LoadLightCurves(Write(Stars(), seeing: 5));
        IDataView right = ml.Data.LoadLightCurves(Write(Stars()));
        Assert.That(ml.FindMismatches(ml.Data.TakeRows(wrong, 50), model).Single().Feature, Is.EqualTo("Seeing"));
        Assert.That(ml.FindMismatches(ml.Data.TakeRows(right, 50), model), Is.Empty);
    }

    [Test]
    public void AColumnThatThePipelineReplacesIsNotJudgedByTheFile()
    {
        IDataView curves = ml.Data.LoadLightCurves(Write(Stars(), seeing: 5));
        ITransformer replace = ml.Transforms.CopyColumns("Seeing", "DetectorRho").Fit(curves);
        Assert.That(ml.FindMismatches(curves, replace.Append(model)), Is.Empty);
    }

    [Test]
    public void ScoringAndEvaluationWarnAndReturnTheSameFindings()
    {
        var logging = new MLContext();
        List<string> log = [];
        logging.Log += (_, entry) => log.Add(entry.RawMessage);
        string path = Write(Stars(), seeing: 5);
        string expected = Find(path).Single().Message;

        ScoringSummary summary = logging.ScoreCatalog(model, path, folder["warned.csv"]);
        CalibrationMetrics metrics = logging.EvaluateCalibration(ml.Data.LoadLightCurves(path), model);

        Assert.That(summary.Mismatches.Single().Message, Is.EqualTo(expected));
        Assert.That(metrics.Mismatches.Single().Message, Is.EqualTo(expected));
        Assert.That(metrics.ToJson(), Does.Contain("\"feature\": \"Seeing\""));
        Assert.That(log.FindAll(line => line == expected), Has.Count.EqualTo(2));
    }

    [Test]
    public void StrictRefusesOnlyAMismatchAndWritesNothing()
    {
        string wrong = Write(Stars(), seeing: 5);
        var strict = new ScoringOptions { Strict = true };
        Assert.That(
            () => ml.ScoreCatalog(model, wrong, folder["refused/scored.csv"], strict),
            Throws.TypeOf<UncleValException>().With.Message.Contains("Seeing")
        );
        Assert.That(Path.Exists(folder["refused"]), Is.False);
        Assert.That(
            () =>
                ml.EvaluateCalibration(ml.Data.LoadLightCurves(wrong), model, new EvaluationOptions { Strict = true }),
            Throws.TypeOf<UncleValException>().With.Message.Contains("EvaluationOptions.Strict")
        );
        Assert.That(ml.ScoreCatalog(model, Write(Stars()), folder["accepted.csv"], strict).Corrected, Is.Positive);
    }

    [TestCase(1, 0)]
    [TestCase(1000, 1)]
    [TestCase(0.001, 1)]
    public void AVersion1ModelIsCheckedByItsFeatures(double factor, int findings)
    {
        // This constructor knows only what a model of version 1 stores.
        var fitted = (UncleCalibrateTransformer)model;
        var old = new UncleCalibrateTransformer(ml, fitted.Trained, fitted.Columns, () => fitted.Summary);
        IDataView curves = ml.Data.LoadLightCurves(Write(Stars(), factor, factor));
        Assert.That(ml.FindMismatches(curves, old), Has.Count.EqualTo(findings));
    }

    private static List<SyntheticCurve> Stars(int seed = 2, int objects = 60) =>
        new SyntheticSurvey
        {
            Objects = objects,
            Epochs = 10,
            Seed = seed,
        }.Generate();

    private IReadOnlyList<ModelMismatch> Find(string path, CatalogOptions? options = null) =>
        ml.FindMismatches(ml.Data.LoadLightCurves(path, options), model);

    private string Write(IEnumerable<SyntheticCurve> curves, double flux = 1, double error = 1, double seeing = 1) =>
        FlatSurvey.Write(
            folder[$"catalog{files++}.csv"],
            "objectId,band,detector,psfFlux,psfFluxErr,seeing",
            curves,
            (c, i) => $"{c.ObjectId},{c.Band},{i % 9},{c.Flux[i] * flux},{c.FluxErr[i] * error},{c.Seeing[i] * seeing}"
        );
}

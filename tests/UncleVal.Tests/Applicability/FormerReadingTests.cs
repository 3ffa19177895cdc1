using Microsoft.ML;
using UncleVal.Tests.Training;

namespace UncleVal.Tests.Applicability;

/// <summary>
/// The first release knew no survey's band codes and took any detector for Rubin's. Options still give that reading,
/// and a model trained on it must give the same errors on today's.
/// </summary>
public sealed class FormerReadingTests
{
    private const string Magnitudes = "objectId,mjd,mag,magerr";

    private readonly MLContext ml = new(1);

    [TestCase("catflags,filtercode", "zg", "zr")]
    [TestCase("catflags,band", "1", "2")]
    [TestCase("blend,spare", "0", "0")]
    public void StoredBandNamesAreStillKnown(string columns, string blue, string red)
    {
        using var folder = new TempFolder();
        string path = Write(folder, columns, (curve, _) => $"0,{(curve.Band == "g" ? blue : red)}");
        IDataView former = ml.Data.LoadLightCurves(path, new CatalogOptions { Survey = "none" });
        IDataView present = ml.Data.LoadLightCurves(path);
        UncleCalibrateTransformer calibration = Fits.Brief(ModelType.Linear).Fit(former);
        ITransformer pipeline = ml.Transforms.DetectVariability().Fit(former).Append(calibration).Reloaded();

        IDataView scored = pipeline.Transform(present);

        Assert.That(calibration.Summary.Bands.Intersect(["g", "r", "V"]), Is.Empty);
        Assert.That(pipeline.Scores(present), Is.EquivalentTo(pipeline.Scores(former)).And.All.Positive);
        Assert.That(ml.Data.FilterVariableStars(scored).Preview().RowView, Is.Not.Empty);
        UncleCalibrateOptions again = Fits.Brief(ModelType.Linear) with { WarmStart = calibration };
        Assert.That(again.Fit(present).Summary.Bands, Is.EqualTo(calibration.Summary.Bands));
    }

    [Test]
    public void ACutMayNameABandAsItIsStored()
    {
        using var folder = new TempFolder();
        string path = Write(folder, "catflags,filtercode", (curve, _) => $"0,z{curve.Band}");
        UncleCalibrateOptions options = Fits.Brief() with { Cuts = new TrainingCuts { Bands = ["zr"] } };
        Assert.That(options.Fit(ml.Data.LoadLightCurves(path)).Summary.Bands, Is.EqualTo(["r"]));
    }

    [Test]
    public void DetectorsOfAnUnknownCameraStillHaveTheirPlaces()
    {
        using var folder = new TempFolder();
        string path = Write(folder, "band,detector", (curve, i) => $"{curve.Band},{(i * 3) + 1}");
        IDataView former = ml.Data.LoadLightCurves(path, new CatalogOptions { DetectorCenters = "lsstcam" });
        IDataView present = ml.Data.LoadLightCurves(path);
        UncleCalibrateTransformer model = Fits.Scrambled(ModelType.Linear, former);

        Assert.That(model.Summary.Features, Does.Contain(LightCurveColumns.DetectorRho));
        Assert.That(present.Schema.GetColumnOrNull(LightCurveColumns.DetectorRho), Is.Null);
        Assert.That(model.Scores(present), Is.EqualTo(model.Scores(former)));

        using var zip = new MemoryStream();
        ml.Model.Save(model, present.Schema, zip);
        Assert.That(ml.Model.Load(zip, out _).Scores(present), Is.EqualTo(model.Scores(former)));
    }

    private static string Write(TempFolder folder, string columns, Func<SyntheticCurve, int, string> cellsOf)
    {
        static double Magnitude(SyntheticCurve curve, int i) =>
            curve.TrueMagnitude + (0.01 * (curve.Flux[i] / curve.FluxErr[i] % 1));

        return FlatSurvey.Write(
            folder["curves.csv"],
            $"{Magnitudes},{columns}",
            Fits.Small.Where(curve => curve.Band is "g" or "r"),
            (c, i) => $"{c.ObjectId},{60000 + c.Visit[i]},{Magnitude(c, i)},0.01,{cellsOf(c, i)}"
        );
    }
}

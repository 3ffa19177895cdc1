using Microsoft.ML;
using Microsoft.ML.Data;

namespace UncleVal.Tests.Stages;

public class FilterTests
{
    private readonly MLContext ml = new(seed: 1);

    [Test]
    public void SplitsShareOutWholeObjects()
    {
        IDataView data = ml.Data.LoadFromEnumerable(new SyntheticSurvey { Objects = 2000, Epochs = 2 }.Generate());
        (IDataView train, IDataView validation, IDataView test) = ml.Data.SplitByObject(data);
        long[][] ids =
        [
            .. new[] { train, validation, test }.Select(view => view.GetColumn<long>("ObjectId").ToArray()),
        ];
        Assert.That(ids.Select(split => split.Length / 12_000.0), Is.EqualTo(new[] { 0.75, 0.10, 0.15 }).Within(0.03));
        Assert.That(ids.Sum(split => split.Distinct().Count()), Is.EqualTo(2000));
        Assert.That(ids.Sum(split => split.Length), Is.EqualTo(12_000));
    }

    [Test]
    public void FilteringNeedsNoDetectorStageAndAgreesWithOne()
    {
        IDataView data = ml.Data.LoadFromEnumerable(new SyntheticSurvey { Objects = 300, Variables = 0.3 }.Generate());
        IDataView judged = ml.Transforms.DetectVariability().Fit(data).Transform(data);
        bool[] kept = [.. ml.Data.FilterVariableStars(data).GetColumn<bool>("Varies")];
        Assert.That(kept, Has.Length.EqualTo(judged.GetColumn<bool>("IsVariable").Count(varies => !varies)));
        Assert.That(
            kept.Count(varies => varies),
            Is.LessThan(data.GetColumn<bool>("Varies").Count(varies => varies) * 0.9)
        );
        Assert.That(
            kept.Count(varies => !varies),
            Is.GreaterThan(data.GetColumn<bool>("Varies").Count(varies => !varies) * 0.99)
        );
    }

    [TestCase(ImageKind.Direct, 106, 631)]
    [TestCase(ImageKind.Difference, 112, 874)]
    public void TheClassicFilterKeepsWhatThePythonProjectKeeps(ImageKind image, int curves, int measurements)
    {
        IDataView data = ml.Data.LoadLightCurves(
            Needs.Data("dp1/object_collection"),
            new CatalogOptions { Image = image, RequireObjectProperties = true }
        );
        IDataView judged = ml.Transforms.DetectVariability(filter: VariabilityFilter.Classic).Fit(data).Transform(data);
        float[][] kept = [.. ml.Data.FilterVariableStars(judged).GetColumn<float[]>("Flux")];
        Assert.That((kept.Length, kept.Sum(flux => flux.Length)), Is.EqualTo((curves, measurements)));
    }

    [Test]
    public void WhiteningTakesDoublesAndSkipsUnusableMeasurements()
    {
        var expected = Expected.Cases("whitening")[2];
        IDataView data = ml.Data.LoadFromEnumerable([
            new Doubles { F = [double.NaN, .. expected.Numbers("flux")], E = [1, .. expected.Numbers("err")] },
        ]);
        Assert.That(
            ml.Transforms.Whiten("Z", "F", "E").Fit(data).Transform(data).GetColumn<float[]>("Z").Single(),
            Is.EqualTo(expected.Numbers("z")).Within(1e-5)
        );
    }

    [Test]
    public void ScalingGivesEachMeasurementItsFeaturesAndItsBand()
    {
        List<SyntheticCurve> curves = new SyntheticSurvey { Objects = 1, Epochs = 70 }.Generate();
        IDataView data = ml.Data.LoadFromEnumerable(curves);
        UncleScaleTransformer scaler = ml.Transforms.UncleScale(inputColumnNames: ["seeing", "Extendedness"]).Fit(data);
        Assert.That(
            scaler.FeatureNames,
            Is.EqualTo(
                new[]
                {
                    "Seeing",
                    "Extendedness",
                    "is_u_band",
                    "is_g_band",
                    "is_r_band",
                    "is_i_band",
                    "is_z_band",
                    "is_y_band",
                }
            )
        );
        Assert.That(
            scaler.Transform(data).GetColumn<float[]>("Features").ElementAt(2),
            Is.EqualTo(
                    curves[2]
                        .Seeing.SelectMany(seeing =>
                            new[] { Math.Log10(seeing), curves[2].Extendedness, 0, 0, 1, 0, 0, 0 }
                        )
                )
                .Within(1e-6)
        );
    }

    private sealed class Doubles
    {
        public double[] F { get; set; } = [];

        public double[] E { get; set; } = [];
    }
}

using UncleVal.Expressions;
using UncleVal.Scaling;

namespace UncleVal.Core.Tests.Scaling;

public class FeatureTests
{
    private static readonly Dictionary<string, string> Columns = new()
    {
        ["flux"] = LightCurveColumns.Flux,
        ["err"] = LightCurveColumns.FluxErr,
        ["expTime"] = LightCurveColumns.ExpTime,
        ["skyBg"] = LightCurveColumns.SkyBg,
        ["seeing"] = LightCurveColumns.Seeing,
    };

    [Test]
    public void ClassicScalingsAreAsExpected()
    {
        foreach (var entry in Expected.Cases("scaler"))
        {
            Feature feature = Feature.Classic(Columns[entry.GetProperty("feature").GetString()!])!;
            Assert.That(
                Scaled(feature, (float)entry.Number("value"))[0],
                Is.EqualTo(entry.Number("scaled")).Within(5e-7),
                $"{entry}"
            );
        }
    }

    [Test]
    public void ValuesThatCannotBeScaledBecomeTheTrainingMean()
    {
        Feature seeing = FeatureStatistics.Fit(LightCurveColumns.Seeing, [1, 100, float.NaN]);
        Assert.That(Scaled(seeing, float.NaN, -1, 0, float.PositiveInfinity), Is.All.EqualTo(1).Within(1e-6));
    }

    [Test]
    public void OtherColumnsAreStandardised()
    {
        Assert.That(
            Scaled(FeatureStatistics.Fit("zeroPoint", [31, 33]), 31, 33),
            Is.EqualTo(new[] { -1, 1 }).Within(1e-5)
        );
        Assert.That(
            Scaled(FeatureStatistics.Fit("skyNoise", [1, 100]), 1, 10, 100),
            Is.EqualTo(new[] { -1, 0, 1 }).Within(1e-5)
        );
    }

    private static float[] Scaled(Feature feature, params float[] values) =>
        new VectorProgram([feature.ScaleAndFill(Expr.Input("x"))]).Run(_ => values, values.Length)[0];
}

using MathNet.Numerics.Statistics;
using Microsoft.ML;
using UncleVal.Tests.Training;

namespace UncleVal.Tests.Calibration;

/// <summary>How well the default recipe learns the error scales of visits, judged on stars it has not seen.</summary>
public class VisitScaleTests
{
    private static readonly SyntheticField Field = new()
    {
        Stars = 1000,
        Visits = 60,
        VisitSpread = 0.2,
    };

    /// <summary>The network would take most of the time, and has nothing to learn here.</summary>
    private static readonly UncleCalibrateOptions Linear = new() { HiddenSizes = [] };

    [Test]
    public void WithNoOptionsAThousandStarsAVisitGiveItsScale() =>
        Assert.That(Spread(Field, new UncleCalibrateOptions().Fit(Field.View())), Is.LessThanOrEqualTo(0.07));

    [Test]
    public void SoTheyDoWithoutAVisitColumn([Values] bool errorsFollowFlux)
    {
        SyntheticField field = Field with { ErrorsFollowFlux = errorsFollowFlux };
        UncleCalibrateTransformer model = Linear.Fit(field.View().Without("Visit", "Detector"));
        Assert.That(Spread(field, model), Is.LessThanOrEqualTo(0.07));
        Assert.That(model.Summary.VisitScales!.Worst.Select(visit => visit.Visit), Is.All.Null);
    }

    [Test]
    public void SoTheyDoWhenTheSampleIsASmallPartOfTheCatalog([Values(6000, 2000)] int maxMeasurements)
    {
        UncleCalibrateTransformer model = (Linear with { MaxMeasurements = maxMeasurements }).Fit(Field.View());
        Assert.That(model.Summary.Training.Measurements, Is.LessThan(1.2 * maxMeasurements));
        Assert.That(Spread(Field, model), Is.LessThanOrEqualTo(0.07));
    }

    [Test]
    public void VisitsThatDoNotDifferGetNoScalesAndNothingIsLost()
    {
        IDataView curves = (Field with { VisitSpread = 0 }).View();
        UncleCalibrateTransformer model = Linear.Fit(curves);
        Assert.That(model.Summary.VisitScales, Is.Null);
        Assert.That(model.Scores(curves), Is.EqualTo((Linear with { VisitScales = false }).Fit(curves).Scores(curves)));
    }

    [Test]
    public void TheScalesCanBeTurnedOff() =>
        Assert.That(Spread(Field, (Linear with { VisitScales = false }).Fit(Field.View())), Is.GreaterThan(0.15));

    [Test]
    public void EachDetectorGetsItsOwnScale([Values(0, 0.2)] double visitSpread)
    {
        SyntheticField field = Field with
        {
            Stars = 3000,
            Visits = 30,
            Detectors = 4,
            VisitSpread = visitSpread,
            DetectorSpread = 0.2,
        };
        Assert.That(Spread(field, Linear.Fit(field.View())), Is.LessThanOrEqualTo(0.07));
    }

    [Test]
    public void TheSummaryNamesTheWorstVisit()
    {
        VisitScaleSummary summary = Linear.Fit(Field.View()).Summary.VisitScales!;
        FieldCurve star = Field.Generate()[0];
        int worst = Array.IndexOf(star.TrueU, star.TrueU.Max());
        Assert.That(summary.Visits, Is.EqualTo(Field.Visits));
        Assert.That(summary.Spread, Is.EqualTo(star.TrueU.Select(u => Math.Log(u)).StandardDeviation()).Within(0.02));
        Assert.That(summary.Worst.Select(visit => visit.Scale), Is.Ordered.Descending);
        Assert.That(summary.Worst[0].Visit, Is.EqualTo(star.Visit[worst]));
        Assert.That(summary.Worst[0].Mjd, Is.EqualTo(star.Mjd[worst]).Within(0.001));
    }

    [Test]
    public void TheScalesDoNotDependOnTheOrderOfTheRows([Values] bool isSampled)
    {
        UncleCalibrateOptions options = isSampled ? Linear with { MaxMeasurements = 6000 } : Linear;
        FieldCurve[] shuffled = [.. Field.Generate()];
        new Random(1).Shuffle(shuffled);
        IDataView some = (Field with { Stars = 5 }).View();
        Assert.That(options.Fit(shuffled.View()).Scores(some), Is.EqualTo(options.Fit(Field.View()).Scores(some)));
    }

    /// <summary>The rms of ln(u / true u) for other stars on the same visits, fainter than 22 mag.</summary>
    private static double Spread(SyntheticField field, ITransformer model)
    {
        FieldCurve[] faint = [.. (field with { Seed = 2, Stars = 300 }).Generate().Where(c => c.TrueMagnitude > 22)];
        float[] truth = [.. faint.SelectMany(curve => curve.TrueU)];
        double spread = model.Scores(faint.View()).Zip(truth, (u, trueU) => Math.Log(u / trueU)).RootMeanSquare();
        TestContext.Out.WriteLine($"rms ln(u / true u) = {spread:F4}");
        return spread;
    }
}

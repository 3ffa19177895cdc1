using Microsoft.ML;

namespace UncleVal.Tests.Evaluation;

public class RankCalibrationsTests : EvaluationFixture
{
    [Test]
    public void TheRightModelWinsAndPairingSeparatesModelsThatTheirGainsDoNot()
    {
        ModelRanking ranking = Rank(ConstantStars.Generate(300, 10, (_, _) => 2), 0.7f, 1.3f, 1.31f, 1.9f);
        Assert.That(ranking.Models.Select(model => model.Name), Is.EqualTo(new[] { "1.9", "1.31", "1.3", "0.7" }));
        Assert.That(
            ranking.Models.Select(model => model.IsTiedWithBest),
            Is.EqualTo(new[] { true, false, false, false })
        );
        Assert.That(
            ranking.ToString(),
            Does.StartWith("The best model by gain is '1.9', by more").And.Contain("worse than reported")
        );

        RankedModel second = Rank(ConstantStars.Generate(300, 10, (_, _) => 2), 1.3f, 1.31f).Models[1];
        Assert.That(second.BehindBest, Is.LessThan(2 * second.Metrics.Unfiltered.GainUncertainty!.Value));
        Assert.That(second.IsTiedWithBest, Is.False);
    }

    [Test]
    public void TheUncertaintyIsTheScatterBetweenCatalogsWhoseObjectsDiffer()
    {
        RankedModel[] losers =
        [
            .. Enumerable
                .Range(0, 40)
                .Select(seed => ConstantStars.Generate(120, 20, (_, magnitude) => 1 + (3 * (magnitude % 1)), seed))
                .Select(rows => Rank(rows, 1.2f, 2f).Models[1]),
        ];
        double mean = losers.Average(model => model.BehindBest);
        double scatter = Math.Sqrt(losers.Sum(model => Math.Pow(model.BehindBest - mean, 2)) / (losers.Length - 1));
        Assert.That(losers.Average(model => model.BehindBestUncertainty), Is.EqualTo(scatter).Within(30).Percent);
    }

    [Test]
    public void ACalibratedModelIsNamedWhenSmallerErrorsWinOnShortCurves() =>
        Assert.That(
            Rank(ConstantStars.Generate(1500, 5, (_, _) => 2), 1.6f, 2).ToString(),
            Does.StartWith("The best model by gain is '1.6'").And.Contain("shown to be calibrated is '2'")
        );

    [Test]
    public void EqualModelsTieAndShortCurvesCannotRank()
    {
        Assert.That(
            Rank(ConstantStars.Generate(100, 20, (_, _) => 2), 1.6f, 1.9f).ToString(),
            Does.Contain("cannot tell it from")
        );
        Assert.That(
            () => Rank(ConstantStars.Generate(100, 4, (_, _) => 2), 1, 2),
            Throws.TypeOf<UncleValException>().With.Message.Contain("5 usable measurements")
        );
    }

    private ModelRanking Rank(List<CurveRow> rows, params float[] factors)
    {
        IDataView curves = View(rows);
        var models = factors.ToDictionary(u => FormattableString.Invariant($"{u}"), u => Scaling(curves, u));
        return ML.RankCalibrations(curves, models, Everything);
    }
}

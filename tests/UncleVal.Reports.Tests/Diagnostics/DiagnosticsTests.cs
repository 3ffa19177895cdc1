using Microsoft.ML;
using UncleVal.Diagnostics;
using UncleVal.Drawing;
using UncleVal.Figures;
using UncleVal.Photometry;

namespace UncleVal.Reports.Tests.Diagnostics;

public class DiagnosticsTests
{
    [Test]
    public void PerCurveScoresFollowTheirTheoryWhenErrorsAreRight([Values(3, 10, 150)] int epochs)
    {
        CurveScores scores = Surveys.Gather(ConstantStars.Generate(4000, epochs, (_, _) => 1)).Tally.Scores;
        foreach (double share in new[] { 0.02, 0.3, 0.7, 0.98 })
        {
            double tolerance = 0.002 + (4 * Math.Sqrt(share * (1 - share) / 8000));
            Assert.That(
                scores.ExpectedChiSquaredBelow(scores.ChiSquared[0].Quantile(share)) / 8000,
                Is.EqualTo(share).Within(tolerance)
            );
            Assert.That(
                scores.ExpectedDivergenceBelow(scores.Divergence[0].Quantile(share)) / 8000,
                Is.EqualTo(share).Within(tolerance)
            );
        }
    }

    [Test]
    public void ABadVisitIsRankedFirstAndNoOtherIsAccused([Values(0, 7)] int epoch, [Values(1, 1.4)] double u)
    {
        List<SyntheticCurve> curves = new SyntheticSurvey
        {
            Objects = 400,
            Epochs = 20,
            Truth = _ => u,
        }.Generate();
        var random = new Random(2);
        foreach (SyntheticCurve curve in curves.Where(curve => curve.Band == "r"))
            curve.Flux[epoch] += (float)(1.5 * u * curve.FluxErr[epoch] * SyntheticSurvey.Normal(random));

        RankedVisit[] visits = Surveys.Gather(curves).Visits;
        Assert.That(
            visits.Where(visit => visit.IsBeyondChance).Select(visit => visit.Id),
            Is.EqualTo(new[] { curves[2].Visit[epoch] })
        );
        Assert.That(
            visits[0].Tally.Width(0),
            Is.EqualTo(u * double.Hypot(1, 1.5)).Within(3 * visits[0].Tally.Error(0))
        );
    }

    [Test]
    public void ShortCurvesDoNotShrinkTheWidthOfAVisit()
    {
        RankedVisit[] visits = Surveys
            .Gather(
                new SyntheticSurvey
                {
                    Objects = 3000,
                    Epochs = 2,
                    Truth = Truths.AlreadyRight,
                }.Generate()
            )
            .Visits;
        Assert.That(visits.Average(visit => visit.Tally.Width(0)), Is.EqualTo(1).Within(0.03));
    }

    [Test]
    public void ARejectedStarIsShownInTheBandWhereItVaries()
    {
        List<CurveRow> rows = ConstantStars.Generate(120, 20, (_, _) => 1);
        CurveRow star = rows.Single(row => row is { ObjectId: 60, Band: "r" });
        for (int i = 0; i < star.Flux.Length; i++)
            star.Flux[i] *= 1 + (0.3f * MathF.Sin(i / 3f));

        var ml = new MLContext();
        var options = new EvaluationOptions { Split = DataSplit.All };
        string html = ml.ReportCalibration(ml.Data.LoadFromEnumerable(rows), options: options).Html();
        Assert.That(html, Does.Contain(">60, r: χ²/dof").And.Not.Contain(">60, g"));
    }

    [Test]
    public void ATallySurvivesTheJourneyBetweenRanks()
    {
        ReportData data = Surveys.Gather(new SyntheticSurvey { Objects = 100, Epochs = 10 }.Generate());
        using var message = new MemoryStream();
        data.Tally.Write(new BinaryWriter(message));
        message.Position = 0;
        var received = new ReportTally([]);
        received.Merge(new BinaryReader(message));

        var copy = new ReportData(
            new CalibrationMetrics(received, data.Options),
            received,
            data.Options,
            data.Image,
            null
        );
        Assert.That(
            new FigureSet(copy).All.Select(figure => figure.ToSvg()),
            Is.EqualTo(new FigureSet(data).All.Select(figure => figure.ToSvg()))
        );
    }

    [Test]
    public void ShapleyValuesOfAnAdditiveModelAreItsTerms()
    {
        // For x uniform on [0, 1], the mean of |x − ½| is ¼; the band is r half the time.
        double[] importance = ShapleyValues.Importance(new AdditiveModel(), random =>
            new(
                random.Next(2) == 0 ? "g" : "r",
                20,
                [],
                [random.NextSingle(), random.NextSingle(), random.NextSingle()]
            )
        );
        Assert.That(importance, Is.EqualTo(new[] { 2.0 / 4, 0, 0.4 / 4, 0.6 / 2 }).Within(10).Percent);
    }

    private sealed class AdditiveModel : IErrorModel
    {
        public IReadOnlyList<string> Columns => ["strong", "idle", "weak"];

        public IReadOnlyList<string>? Bands => ["g", "r"];

        public bool ShiftsFlux => false;

        public int Evaluate(IMeasurements m, Span<float> u, Span<float> shift)
        {
            for (int i = 0; i < m.Count; i++)
            {
                u[i] = MathF.Exp(
                    (2 * m.Values("strong")[i])
                        - (0.4f * m.Values("weak")[i])
                        + (m.BandNames[m.Bands[i]] == "r" ? 0.6f : 0)
                );
            }

            return 0;
        }
    }
}

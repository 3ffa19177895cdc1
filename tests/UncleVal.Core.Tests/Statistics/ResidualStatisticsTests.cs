using System.Text.Json;
using UncleVal.Statistics;

namespace UncleVal.Core.Tests.Statistics;

public class ResidualStatisticsTests
{
    [Test]
    public void NormalityTestsMatchIndependentValues()
    {
        foreach (JsonElement expected in Expected.Cases("normality"))
        {
            NormalityTests tests = expected.Numbers("z").Select(z => (float)z).Chunk(7).Statistics().Normality;
            foreach (
                JsonProperty test in JsonSerializer
                    .SerializeToElement(tests, JsonSerializerOptions.Web)
                    .EnumerateObject()
            )
            {
                Assert.That(
                    test.Value.GetDouble(),
                    Is.EqualTo(expected.Number(test.Name)).Within(1e-3).Percent,
                    test.Name
                );
            }
        }
    }

    [Test]
    public void ASmallSampleGivesTheValuesWorkedByHand()
    {
        ResidualStatistics s = new float[][] { [-1, 0.5f], [2, -2.5f], [12, 1] }.Statistics();
        Assert.That(
            new[]
            {
                s.Count,
                s.RobustWidth,
                s.Mean,
                s.ReducedChiSquared,
                s.StandardDeviation,
                s.ClippedStandardDeviation,
            },
            Is.EqualTo(new[] { 6, 1.4826 * 1.5, 2, 156.5 / 6, Math.Sqrt((156.5 / 6) - 4), Math.Sqrt(2.5) })
                .Within(1e-12)
        );
        Assert.That(
            new[] { s.Coverage1Sigma, s.Coverage2Sigma, s.Coverage3Sigma, s.OutlierFraction },
            Is.EqualTo(new[] { 3.0 / 6, 4.0 / 6, 5.0 / 6, 1.0 / 6 }).Within(1e-12)
        );
    }

    [Test]
    public void BinsAgreeWithTheValuesThemselves(
        [Values(0.05, 1, 1.02, 30)] double width,
        [Values(0, 300)] int outliers
    )
    {
        var random = new Random(1);
        float[] z = [.. random.Normals(100_000, width), .. random.Normals(outliers, 20 * width)];
        ResidualStatistics binned = z.Chunk(30).Statistics();
        var sorted = new SortedResiduals(z);
        var exact = new NormalityTests(sorted, Moments.Of(z));

        Assert.That(binned.Distribution, Is.TypeOf<BinnedResiduals>());
        Assert.That(binned.RobustWidth, Is.EqualTo(1.4826 * sorted.SizeQuantile(0.5)).Within(0.05).Percent);
        Assert.That(binned.Coverage2Sigma, Is.EqualTo(z.Count(value => Math.Abs(value) <= 2) / (double)z.Length));
        Assert.That(
            binned.Normality.KolmogorovSmirnov,
            Is.EqualTo(exact.KolmogorovSmirnov).Within(0.1 / Math.Sqrt(z.Length))
        );
        Assert.That(binned.Normality.AndersonDarling, Is.EqualTo(exact.AndersonDarling).Within(1).Percent);
        Assert.That(binned.Normality.GTest, Is.EqualTo(exact.GTest).Within(1e-3).Percent);
        Assert.That(binned.Normality.EppsPulley, Is.EqualTo(exact.EppsPulley).Within(1).Percent);
    }

    [Test]
    public void MergingSharesGivesTheWhole([Values(300, 30_000, 90_000)] int count, [Values] bool asMessage)
    {
        float[][] objects = [.. new Random(2).Normals(count, 4).Chunk(10)];
        ResidualTally[] shares = [new(), new(), new()];
        for (int i = 0; i < objects.Length; i++)
            shares[i % 5 % 3].Add(objects[i], (uint)i);

        var merged = new ResidualTally();
        foreach (ResidualTally share in shares)
        {
            using var message = new MemoryStream();
            share.Write(new BinaryWriter(message));
            message.Position = 0;
            if (asMessage)
                merged.Merge(new BinaryReader(message));
            else
                merged.Merge(share);
        }

        static double[] Figures(ResidualStatistics s) =>
            [
                s.Count,
                s.RobustWidth,
                s.RobustWidthUncertainty,
                s.StandardDeviation,
                s.StandardDeviationUncertainty,
                s.ClippedStandardDeviation,
                s.Normality.AndersonDarling,
                s.Normality.ExtendedJarqueBera,
            ];
        Assert.That(Figures(new(merged)), Is.EqualTo(Figures(objects.Statistics())).Within(1e-8).Percent);
    }

    [Test]
    public void UncertaintiesMatchTheScatterOfRepeatedSurveys([Values(0, 0.4)] double spreadAmongObjects)
    {
        var random = new Random(3);
        ResidualStatistics[] surveys =
        [
            .. Enumerable
                .Range(0, 200)
                .Select(_ =>
                    random.Normals(100, spreadAmongObjects).Select(s => random.Normals(20, Math.Exp(s))).Statistics()
                ),
        ];
        double Scatter(Func<ResidualStatistics, double> figure) =>
            Math.Sqrt(Moments.Of([.. surveys.Select(s => (float)figure(s))]).Variance);

        Assert.That(
            surveys.Average(s => s.RobustWidthUncertainty),
            Is.EqualTo(Scatter(s => s.RobustWidth)).Within(15).Percent
        );
        Assert.That(
            surveys.Average(s => s.StandardDeviationUncertainty),
            Is.EqualTo(Scatter(s => s.StandardDeviation)).Within(15).Percent
        );
    }

    [Test]
    public void RightErrorsAreSeldomCalledWrong(
        [Values(4, 12, 60)] int objects,
        [Values(0, 0.4)] double spreadAmongObjects
    )
    {
        var random = new Random(4);
        int alarms = Enumerable
            .Range(0, 400)
            .Select(_ =>
                random
                    .Normals(objects, spreadAmongObjects)
                    .Select(s => random.Normals(10, 1.015 * Math.Exp(s)))
                    .Statistics()
                    .Verdict
            )
            .Count(verdict => verdict is CalibrationVerdict.ErrorsTooSmall or CalibrationVerdict.ErrorsTooLarge);
        Assert.That(alarms, Is.LessThanOrEqualTo(8));
    }

    [Test]
    public void AMarginalWidthIsWrongAmongWrongOnesButNotAmongRightOnes()
    {
        var rule = new VerdictRule(0.05);
        Assert.That(rule.AreWrong([(1.2, 0.004), .. Enumerable.Repeat((1.0, 0.5), 9)]), Is.All.False);
        Assert.That(rule.AreWrong([(1.2, 0.004), .. Enumerable.Repeat((1.5, 1e-9), 9)]), Is.All.True);
    }

    [TestCase(1.0, 300, CalibrationVerdict.Calibrated)]
    [TestCase(1.03, 5000, CalibrationVerdict.Calibrated)]
    [TestCase(1.08, 5000, CalibrationVerdict.ErrorsTooSmall)]
    [TestCase(0.8, 100, CalibrationVerdict.ErrorsTooLarge)]
    [TestCase(3.0, 8, CalibrationVerdict.ErrorsTooSmall)]
    [TestCase(1.0, 8, CalibrationVerdict.TooLittleData)]
    [TestCase(3.0, 2, CalibrationVerdict.TooLittleData)]
    [TestCase(0.0, 30, CalibrationVerdict.ErrorsTooLarge)]
    public void TheVerdictWeighsSizeAndEvidence(double width, int objects, CalibrationVerdict verdict) =>
        Assert.That(new Random(5).Normals(20 * objects, width).Chunk(20).Statistics().Verdict, Is.EqualTo(verdict));
}

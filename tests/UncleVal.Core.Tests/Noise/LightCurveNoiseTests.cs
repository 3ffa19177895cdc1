using MathNet.Numerics.LinearAlgebra;
using UncleVal.Noise;

namespace UncleVal.Core.Tests.Noise;

/// <summary>The linear-time algorithms against dense ones.</summary>
public class LightCurveNoiseTests
{
    private static readonly NoiseShares Shares = new(White: 0.6, Night: 0.3, Season: 0.1, SeasonDays: 20);

    /// <summary>Three exposures a night, on nights that span midnight at Greenwich.</summary>
    private static readonly double[] Times =
    [
        .. new[] { 0, 1, 2, 9, 30, 31, 75 }.SelectMany(night =>
            new[] { 0.99, 1.0, 1.01 }.Select(time => 60_000 + night + time)
        ),
    ];

    private static readonly float[] Errors = [.. Times.Select((_, i) => 10f + (i % 4))];
    private static readonly double[] Residuals = [.. Times.Select((_, i) => 15 * Math.Sin(i * i))];

    [Test]
    public void TheCovarianceHoldsEachPartWhereItIsShared()
    {
        double[][] covariance = NoiseOf(Times, Errors).Covariance();
        Assert.That(covariance[4][4], Is.EqualTo(Errors[4] * Errors[4]).Within(1e-4));
        Assert.That(
            covariance[0][2] / Errors[0] / Errors[2],
            Is.EqualTo(0.3 + (0.1 * Math.Exp(-0.02 / 20))).Within(1e-5)
        );
        Assert.That(covariance[0][9] / Errors[0] / Errors[9], Is.EqualTo(0.1 * Math.Exp(-9.0 / 20)).Within(1e-5));
    }

    [Test]
    public void TheLikelihoodIsThatOfTheCovarianceInAnyOrder([Values] bool isReversed)
    {
        T[] InOrder<T>(T[] values) => isReversed ? [.. values.Reverse()] : values;
        LightCurveNoise noise = NoiseOf(InOrder(Times), InOrder(Errors));
        double expected = Dense(Matrix<double>.Build.DenseOfRowArrays(noise.Covariance()), InOrder(Residuals));
        Assert.That(noise.LogLikelihood(InOrder(Residuals)), Is.EqualTo(expected).Within(1e-4));
    }

    [Test]
    public void AFreeMeanIsTheLimitOfAWidePrior()
    {
        const double PriorVariance = 1e7;
        float[] ones = Array.ConvertAll(Errors, _ => 1f);
        Matrix<double> covariance =
            Matrix<double>.Build.DenseOfRowArrays(NoiseOf(Times, ones).Covariance()) + PriorVariance;
        int[] nights = new int[Times.Length];
        Nights.Number(Times, nights);
        float[] white = Array.ConvertAll(ones, _ => (float)Math.Sqrt(Shares.White));
        float[] values = Array.ConvertAll(Residuals, value => (float)(3 + (value / 10)));

        double fast = Shares.SlowPartOf(1).LogLikelihood(Times, nights, values, white, freesMean: true);

        double dense = Dense(covariance, [.. values]) + (0.5 * Math.Log(2 * Math.PI * PriorVariance));
        Assert.That(fast, Is.EqualTo(dense).Within(1e-3));
    }

    [Test]
    public void HeavyTailsForgiveAnOutlier()
    {
        LightCurveNoise noise = NoiseOf(Times, Errors);
        double[] spoilt = [.. Residuals.Select((value, i) => i == 7 ? 500 : value)];
        Assert.That(noise.LogLikelihood(Residuals) - noise.LogLikelihood(spoilt), Is.GreaterThan(500));
        Assert.That(noise.LogLikelihood(Residuals, true) - noise.LogLikelihood(spoilt, true), Is.InRange(5, 25));
    }

    [Test]
    public void AMeasurementWithoutAnErrorIsLeftOut()
    {
        LightCurveNoise noise = NoiseOf(Times, [float.NaN, .. Errors[1..]]);
        double without = NoiseOf(Times[1..], Errors[1..]).LogLikelihood(Residuals.AsSpan(1));
        Assert.That(noise.LogLikelihood([double.NaN, .. Residuals[1..]]), Is.EqualTo(without).Within(1e-5));
        Assert.That(noise.Covariance()[0], Is.All.NaN);
        Assert.That(() => noise.LogLikelihood([1, 2]), Throws.ArgumentException);
    }

    [TestCase(0.005, 21)]
    [TestCase(1, 7)]
    [TestCase(1000, 1)]
    public void ABinsErrorIsThatOfItsMeanUnderTheCovariance(double days, int bins)
    {
        // Equal fluxes and errors give every measurement the same weight.
        float[] errors = Array.ConvertAll(Errors, _ => 10f);
        double[][] covariance = NoiseOf(Times, errors).Covariance();

        var binned = new BinnedCurve(Series.Of(Times, errors, errors), Shares, days);

        Assert.That(binned.Bins, Has.Count.EqualTo(bins));
        foreach (Bin bin in binned.Bins)
        {
            double sum = covariance[bin.Start..bin.End].Sum(row => row[bin.Start..bin.End].Sum());
            Assert.That(bin.Error, Is.EqualTo(Math.Sqrt(sum) / bin.Count).Within(0.1).Percent);
        }
    }

    [Test]
    public void ABinIgnoresAnOutlierButFollowsAStarThatChanges()
    {
        float MeanOf(Func<int, float> flux) =>
            new BinnedCurve(
                Series.Of(Times, [.. Times.Select((_, i) => flux(i))], Array.ConvertAll(Errors, _ => 10f)),
                Shares,
                1000
            )
                .Bins[0]
                .Flux;
        Assert.That(MeanOf(i => i == 5 ? 1e5f : 100), Is.EqualTo(100).Within(0.1));
        Assert.That(MeanOf(i => 1000 * i), Is.EqualTo(10_000).Within(1).Percent);
    }

    [Test]
    public void NightsAreWholeAtAnyLongitude([Range(0.0, 0.9, 0.1)] double midnight)
    {
        double[] times = [.. new[] { -0.2, 0, 0.2, 0.8, 1.1, 5.9 }.Select(time => 60_000 + midnight + time)];
        int[] nights = new int[times.Length];
        Nights.Number(times, nights);
        Assert.That(nights.Select(night => night - nights[0]), Is.EqualTo(new[] { 0, 0, 0, 1, 1, 6 }));
    }

    private static LightCurveNoise NoiseOf(double[] times, float[] errors)
    {
        SlowNoise slow = Shares.SlowPartOf(10);
        float[] white = Array.ConvertAll(errors, error => error * (float)Math.Sqrt(Shares.White));
        return new LightCurveNoise(times, errors, white, (float)slow.Night, (float)slow.Season, (float)slow.SeasonDays);
    }

    private static double Dense(Matrix<double> covariance, double[] values)
    {
        var factor = covariance.Cholesky();
        Vector<double> x = Vector<double>.Build.DenseOfArray(values);
        return -0.5 * ((x * factor.Solve(x)) + factor.DeterminantLn + (values.Length * Math.Log(2 * Math.PI)));
    }
}

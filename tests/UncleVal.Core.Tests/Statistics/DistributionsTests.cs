using UncleVal.Statistics;

namespace UncleVal.Core.Tests.Statistics;

/// <summary>The expected values are SciPy's.</summary>
public class DistributionsTests
{
    [TestCase(-300, -45006.62273211866)]
    [TestCase(-8, -35.01343715991456)]
    [TestCase(-3.1, -6.940688458421228)]
    [TestCase(-2.9, -6.284058234947419)]
    [TestCase(-0.3, -0.9621028181688499)]
    [TestCase(0, -0.6931471805599453)]
    [TestCase(1.5, -0.06914345561223399)]
    public void NormalLogCdf(double z, double expected)
    {
        Assert.That(Distributions.LogNormalCdf(z).Below, Is.EqualTo(expected).Within(1e-10));
        Assert.That(Distributions.LogNormalCdf(-z).Above, Is.EqualTo(expected).Within(1e-10));
    }

    [TestCase(0.5, 1, 0.5204998778130466)]
    [TestCase(30, 9, 0.9995612782290205)]
    [TestCase(12, 2, 0.9975212478233336)]
    [TestCase(950, 999, 0.13573181771360315)]
    [TestCase(1100, 999, 0.9861815324744676)]
    [TestCase(100_300, 100_000, 0.7490938918565813)]
    public void ChiSquaredCdf(double value, int degrees, double expected) =>
        Assert.That(Distributions.ChiSquaredCdf(value, degrees), Is.EqualTo(expected).Within(1e-9));

    [TestCase(0.7, 1, 0.6)]
    [TestCase(0.3, 2, 0.98)]
    [TestCase(0.25, 4, 0.90625)]
    [TestCase(0.2, 10, 0.74871904)]
    [TestCase(0.6, 10, 0.0005681672)]
    [TestCase(0.1, 100, 0.2526927570063874)]
    [TestCase(0.3, 100, 1.7719869892662917e-08)]
    public void KolmogorovSurvivalIsExactForSmallSamples(double distance, int n, double expected) =>
        Assert.That(KolmogorovDistribution.Survival(distance, n), Is.EqualTo(expected).Within(1e-6).Percent);

    [TestCase(0.03, 1001, 0.3221171653145285)]
    [TestCase(0.05, 1001, 0.012947140720250147)]
    [TestCase(0.001, 1_000_000, 0.26982107442589376)]
    public void KolmogorovSurvivalIsCloseForLargeOnes(double distance, int n, double expected) =>
        Assert.That(KolmogorovDistribution.Survival(distance, n), Is.EqualTo(expected).Within(1e-4));
}

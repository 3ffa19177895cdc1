using UncleVal.Fitting;

namespace UncleVal.Core.Tests.Fitting;

public class CurveLikelihoodTests
{
    private static readonly float[] Residual = [12, -30, 4, 0, 55, -8, 21, 700, -17, 3, -41];
    private static readonly float[] Sigma = [20, 25, 18, 30, 40, 22, 19, 21, 35, 28, 24];
    private static readonly CurveLikelihood Likelihood = new(Unit: 0.9f);

    [Test]
    public void DerivativesEqualFiniteDifferences()
    {
        const float Step = 0.02f;
        float[] byLogSigma = new float[Sigma.Length];
        float[] byResidual = new float[Sigma.Length];
        Likelihood.Loss(Residual, Sigma, byLogSigma, byResidual);

        static double Slope(Func<float, double> loss) => (loss(Step) - loss(-Step)) / (2 * Step);
        for (int i = 0; i < Sigma.Length; i++)
        {
            double ofSigma = Slope(h => Loss(Residual, [.. Sigma.Select((s, j) => j == i ? s * MathF.Exp(h) : s)]));
            double ofResidual = Slope(h =>
                Loss([.. Residual.Select((x, j) => j == i ? x + (h * Sigma[i]) : x)], Sigma)
            );
            Assert.That(ofSigma, Is.EqualTo(byLogSigma[i]).Within(0.01));
            Assert.That(ofResidual, Is.EqualTo(byResidual[i] * Sigma[i]).Within(0.01));
        }
    }

    [Test]
    public void AnOutlierOfAnySizePullsOnItsErrorNoMoreThanAMildOne([Values(1e3f, 1e6f, 1e12f)] float outlier)
    {
        float[] gradient = new float[Sigma.Length];
        Assert.That(double.IsFinite(Likelihood.Loss([outlier, .. Residual[1..]], Sigma, gradient)));
        Assert.That(gradient, Is.All.InRange(-4.2, 1));
    }

    [Test]
    public void TheMatchingLikelihoodIsGreatestAtTheErrorsThatItWasGiven([Values(3, 30)] int length)
    {
        CurveSet curves = new SyntheticField { Visits = length, Truth = (_, _) => 1 }.Set();
        var matching = CurveLikelihood.Matching(curves, curves.Err);
        double Total(float factor) =>
            matching.Losses(curves, Array.ConvertAll(curves.Err, error => factor * error)).Sum();
        Assert.That(Total(1), Is.LessThan(Total(0.98f)).And.LessThan(Total(1.02f)));
    }

    private static double Loss(float[] residual, float[] sigma) =>
        Likelihood.Loss(residual, sigma, new float[sigma.Length]);
}

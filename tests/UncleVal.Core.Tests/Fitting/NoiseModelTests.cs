using UncleVal.Fitting;

namespace UncleVal.Core.Tests.Fitting;

public class NoiseModelTests
{
    private static readonly float[] Residual = [12, -30, 4, 0, 55, -8, 21, 700, -17, 3, -41];
    private static readonly float[] Sigma = [20, 25, 18, 30, 40, 22, 19, 21, 35, 28, 24];

    [Test]
    public void WithoutTailsItIsTheGaussianMarginalLikelihood()
    {
        double weight = Sigma.Sum(s => 1.0 / (s * s));
        double mean = Residual.Zip(Sigma, (x, s) => x / ((double)s * s)).Sum() / weight;
        float[] tame = [.. Residual.Select(x => x / 10)];
        double expected =
            tame.Zip(Sigma, (x, s) => (Math.Pow((x - (mean / 10)) / s, 2) / 2) + Math.Log(s)).Sum()
            + (Math.Log(weight) / 2);
        Assert.That(Loss(new NoiseModel(1e-12, 1e-12, 1e-7, 0), tame, Sigma), Is.EqualTo(expected).Within(1e-4));
    }

    [Test]
    public void DerivativesEqualFiniteDifferences()
    {
        const float Step = 0.02f;
        NoiseModel noise = NoiseModel.Typical;
        float[] byLogSigma = new float[Sigma.Length];
        float[] byResidual = new float[Sigma.Length];
        double[] byShape = new double[NoiseModel.ShapeCount];
        noise.Loss(Residual, Sigma, 0.5f, byLogSigma, byShape, byResidual);

        static double Slope(Func<float, double> loss) => (loss(Step) - loss(-Step)) / (2 * Step);
        for (int i = 0; i < Sigma.Length; i++)
        {
            Assert.That(
                Slope(h => Loss(noise, Residual, [.. Sigma.Select((s, j) => j == i ? s * MathF.Exp(h) : s)])),
                Is.EqualTo(byLogSigma[i]).Within(0.02)
            );
            Assert.That(
                Slope(h => Loss(noise, [.. Residual.Select((x, j) => j == i ? x + (h * Sigma[i]) : x)], Sigma)),
                Is.EqualTo(byResidual[i] * Sigma[i]).Within(0.02)
            );
        }

        Func<double, NoiseModel>[] changes =
        [
            f => noise with { Wide = noise.Wide * f },
            f => noise with { Outlying = noise.Outlying * f },
            f => noise with { CurveVariance = noise.CurveVariance * f },
            f => noise with { BrightVariance = noise.BrightVariance * f },
        ];
        Assert.That(
            changes.Select(change => Slope(h => Loss(change(Math.Exp(h)), Residual, Sigma))),
            Is.EqualTo(byShape).Within(0.003)
        );
    }

    [Test]
    public void AnOutlierOfAnySizePullsOnItsErrorNoMoreThanAMildOne([Values(1e3f, 1e6f, 1e12f)] float outlier)
    {
        float[] gradient = new float[Sigma.Length];
        double loss = NoiseModel.Typical.Loss(
            [outlier, .. Residual[1..]],
            Sigma,
            0,
            gradient,
            new double[NoiseModel.ShapeCount]
        );
        Assert.That(double.IsFinite(loss));
        Assert.That(gradient[0], Is.GreaterThanOrEqualTo(-1.01f));
    }

    private static double Loss(NoiseModel noise, float[] residual, float[] sigma) =>
        noise.Loss(residual, sigma, 0.5f, new float[sigma.Length], new double[NoiseModel.ShapeCount]);
}

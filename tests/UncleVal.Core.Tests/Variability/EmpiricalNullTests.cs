using UncleVal.Variability;

namespace UncleVal.Core.Tests.Variability;

public class EmpiricalNullTests
{
    [Test]
    public void TheMeanAndSpreadOfConstantStarsAreRecovered(
        [Values(0, 0.1, 0.3)] double spread,
        [Values(0, 1000)] int variables
    )
    {
        Effect[] effects = [.. Draw(10_000, mean: 0.05, spread), .. Draw(variables, mean: 3, spread: 0.3)];
        EmpiricalNull fit = EmpiricalNull.Fit(effects, maxSpread: 1);
        Assert.That(fit.Mean, Is.EqualTo(0.05).Within(0.01));
        Assert.That(fit.Spread, Is.EqualTo(spread).Within(0.015));
    }

    [Test]
    public void ConstantStarsPassAThresholdAtItsNominalRate()
    {
        Effect[] effects = Draw(20_000, mean: 0.1, spread: 0.15);
        EmpiricalNull fit = EmpiricalNull.Fit(effects, maxSpread: 1);
        const double OnePerCent = 2.326;
        Assert.That(effects.Count(effect => fit.Deviate(effect) > OnePerCent), Is.InRange(155, 245));
    }

    [Test]
    public void AFewStarsThatAreFarTooQuietHardlyWidenIt()
    {
        Effect[] effects = [.. Draw(5000, mean: 0, spread: 0.1), .. Draw(25, mean: -50, spread: 0)];
        EmpiricalNull fit = EmpiricalNull.Fit(effects, maxSpread: 1);
        Assert.That(fit.Mean, Is.EqualTo(0).Within(0.01));
        Assert.That(fit.Spread, Is.EqualTo(0.1).Within(0.015));
    }

    [Test]
    public void TheSpreadIsBounded() =>
        Assert.That(EmpiricalNull.Fit(Draw(1000, mean: 0, spread: 1), maxSpread: 0.2).Spread, Is.InRange(0.199, 0.2));

    [Test]
    public void WithoutStarsItIsTheTheoreticalNull()
    {
        EmpiricalNull fit = EmpiricalNull.Fit([], maxSpread: 1);
        Assert.That(fit.Deviate(new Effect(Value: 1.5f, Error: 0.5f)), Is.EqualTo(3));
        Assert.That(fit.Deviate(Effect.None), Is.NaN);
    }

    private static Effect[] Draw(int count, double mean, double spread)
    {
        var random = new Random(count);
        var effects = new Effect[count];
        for (int i = 0; i < count; i++)
        {
            float error = 0.03f + (0.2f * random.NextSingle());
            effects[i] = new Effect(
                (float)(mean + (double.Hypot(error, spread) * SyntheticSurvey.Normal(random))),
                error
            );
        }
        return effects;
    }
}

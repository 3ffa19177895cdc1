using UncleVal.Visits;

namespace UncleVal.Core.Tests.Visits;

public class VisitPriorsTests
{
    [Test]
    public void KnownSpreadsAreRecoveredFromAnyFirstGuess([Values(1e-3, 1)] double guess)
    {
        VisitPriors priors = Fit(new VisitRegression(visits: 400, images: 4, [0.3, 0.15], [0.1, 0.2]), guess);
        Assert.That(priors.OfVisits.Select(Math.Sqrt), Is.EqualTo(new[] { 0.3, 0.15 }).Within(12).Percent);
        Assert.That(priors.OfImages.Select(Math.Sqrt), Is.EqualTo(new[] { 0.1, 0.2 }).Within(12).Percent);
    }

    [Test]
    public void ANeedlessTermIsDroppedAndSoIsANeedlessLevel()
    {
        VisitPriors priors = Fit(new VisitRegression(visits: 200, images: 4, [0.3, 0, 0], [0, 0, 0.2]));
        Assert.That(priors.Terms, Is.EqualTo(new[] { 0, 2 }));
        Assert.That(priors.OfVisits.Select(Math.Sign), Is.EqualTo(new[] { 1, 0 }));
        Assert.That(priors.OfImages.Select(Math.Sign), Is.EqualTo(new[] { 0, 1 }));
    }

    [Test]
    public void NoiseAloneLeavesNoTerm([Values(3, 200)] int visits) =>
        Assert.That(Fit(new VisitRegression(visits, images: 4, [0, 0], [0, 0])).Terms, Is.Empty);

    private static VisitPriors Fit(VisitRegression regression, double guess = 0.04)
    {
        NormalEquations equations = regression.Equations();
        return VisitPriors
            .Start([.. Enumerable.Repeat(guess, regression.TermCount)])
            .Update(regression.Index, equations, updates: 15)
            .Prune(regression.Index, equations);
    }
}

using UncleVal.Fitting;
using UncleVal.Models;
using UncleVal.Photometry;
using UncleVal.Recipe;

namespace UncleVal.Core.Tests.Recipe;

public class DefaultRecipeTests
{
    /// <summary>Each candidate multiplies the true errors by a factor.</summary>
    [TestCase(new[] { 2, 1.4f, 1 }, ExpectedResult = 2)]
    [TestCase(new[] { 2, 1, 1.4f }, ExpectedResult = 1)]
    [TestCase(new[] { 1, 0.5f, 1.4f }, ExpectedResult = 0)]
    [TestCase(new[] { 1, 1, 1f }, ExpectedResult = 2)]
    [TestCase(new[] { 2, 0.98f, 0.96f }, ExpectedResult = 2, Description = "The last two differ only by chance.")]
    public int TheFullestCandidateIsKeptUnlessASimplerIsClearlyBetter(float[] factors)
    {
        var field = new SyntheticField { Stars = 100, Truth = (_, _) => 1 };
        var errors = new FittedErrors(field.Set().UnitModel());
        LightCurve[] curves = field.Curves();
        Candidate[] candidates =
        [
            .. factors.Select(factor => new Candidate("", errors, ValidationScoresTests.Scores(curves, factor))),
        ];
        return Array.IndexOf(candidates, DefaultRecipe.Choose(candidates));
    }

    [Test]
    public void TheReportedErrorsAreKeptWhenTheTrainingStarsMislead()
    {
        var right = new SyntheticField { Seed = 2, Truth = (_, _) => 1 };
        RecipeResult result = Run(new SyntheticField { Truth = (_, _) => 2 }, right);
        Assert.That(result.Kept.Name, Is.EqualTo("the reported errors"));
        Assert.That(right.RmsLogError(result.Kept.Errors.Sigma), Is.LessThan(1e-6));
    }

    [TestCase(0, "with the features")]
    [TestCase(0.2, "with visit scales")]
    public void VisitScalesAreACandidateOnlyWhereTheVisitsDiffer(double spread, string last)
    {
        var field = new SyntheticField { VisitSpread = spread };
        RecipeResult result = Run(field, field with { Seed = 2 });
        Assert.That(result.Candidates[^1].Name, Is.EqualTo(last));
        Assert.That(result.Kept, Is.SameAs(result.Candidates[^1]));
    }

    [Test]
    public void ANetworkThatGainsNothingIsNoCandidate()
    {
        var field = new SyntheticField();
        int trainings = 0;
        RecipeResult result = Run(field, field with { Seed = 2 }, (start, _, _, _) =>
        {
            trainings++;
            return start;
        });
        Assert.That(trainings, Is.EqualTo(1));
        Assert.That(result.Candidates.Select(candidate => candidate.Errors.Model.Spec.HiddenSizes), Is.All.Empty);
    }

    [Test]
    public void TheChosenModelIsFittedAgainToAllTheStars()
    {
        var few = new SyntheticField
        {
            Stars = 60,
            Visits = 60,
            VisitSpread = 0.3,
        };
        SyntheticField all = few with { Stars = 600 };
        SyntheticField others = few with { Seed = 2 };

        RecipeResult result = Run(few, others, final: all.Curves());

        Assert.That(
            others.RmsLogError(result.Errors.Sigma),
            Is.LessThan(0.6 * others.RmsLogError(result.Kept.Errors.Sigma))
        );
    }

    private static RecipeResult Run(
        SyntheticField training,
        SyntheticField validation,
        NetworkTrainer? trainer = null,
        LightCurve[]? final = null
    )
    {
        CurveSet curves = training.Set();
        var data = new RecipeData(curves, validation.Set(), validation.Curves()) { ScalesVisits = true, Final = final };
        var start = new Model(curves.UnitModel().Spec with { HiddenSizes = [4] }, new ParameterSet(seed: 1));
        return new DefaultRecipe(data, CancellationToken.None).Run(start, trainer);
    }
}

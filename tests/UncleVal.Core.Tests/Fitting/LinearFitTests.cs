using UncleVal.Algebra;
using UncleVal.Fitting;
using UncleVal.Models;
using UncleVal.Recipe;

namespace UncleVal.Core.Tests.Fitting;

public class LinearFitTests
{
    private static readonly SyntheticField Floored = new()
    {
        Stars = 400,
        Bands = ["g", "r"],
        Truth = (band, magnitude) => double.Hypot(band == "g" ? 1.5 : 1.2, 4 * Math.Pow(10, -0.2 * (magnitude - 17))),
    };

    private readonly CurveSet curves = Floored.Set();

    [Test]
    public void TheLikelihoodOfGaussianNoiseIsItsFormula()
    {
        Model model = curves.UnitModel();
        LinearTerm term = Terms.Random(model.Spec, hasFloor: true);
        float[] u = curves.Evaluate(term.ApplyTo(model).Formula.U)[0];
        double expected = 0;
        for (int c = 0; c < curves.Curves.Count; c++)
        {
            float[] flux = curves.Curves[c].Flux.ToArray();
            double[] weights = [.. u[curves.RangeOf(c)].Select((own, i) => Math.Pow(own * Error(c, i), -2))];
            double mean = weights.Zip(flux, (weight, value) => weight * value).Sum() / weights.Sum();
            double chiSquare = weights.Zip(flux, (weight, value) => weight * Math.Pow(value - mean, 2)).Sum();
            expected += (chiSquare - weights.Sum(Math.Log) + Math.Log(weights.Sum())) / 2;
        }

        var nearlyGaussian = new NoiseModel(1e-12, 1e-12, 1e-8, 1e-8);
        LinearLikelihood likelihood = LinearLikelihood.Of(new LinearDesign(model, curves), term, nearlyGaussian);
        Assert.That(likelihood.Value, Is.EqualTo(expected).Within(0.01).Percent);

        float Error(int curve, int index) => curves.Curves[curve].FluxErr[index];
    }

    [Test]
    public void TheLikelihoodsGradientIsThatOfFiniteDifferences([Values] bool hasFloor)
    {
        Model model = curves.UnitModel();
        var design = new LinearDesign(model, curves);
        HasRightGradient(new LinearSolution(Terms.Random(model.Spec, hasFloor), NoiseModel.Typical), at =>
        {
            LinearLikelihood likelihood = LinearLikelihood.Of(design, at.Term, at.Noise);
            return new ValueAndGradient(likelihood.Value, [.. likelihood.ByCoefficient, .. likelihood.ByShape]);
        });
    }

    [Test]
    public void SoIsThePosteriorsWhereThePriorsMatter()
    {
        Model model = curves.UnitModel();
        LinearTerm term = Terms.Random(model.Spec, hasFloor: true);
        double[] narrow = [.. term.Values.Select(_ => 1e-3)];
        var fit = new LinearFit(model, (Floored with { Stars = 10 }).Set());
        HasRightGradient(new LinearSolution(term, NoiseModel.Typical, narrow), at => fit.NegativeLogPosterior(at));
    }

    [Test]
    public void TheInformationIsTheCurvatureAtTheSolution()
    {
        Model model = curves.UnitModel();
        var fit = new LinearFit(model, curves);
        LinearSolution solution = fit.Solve(Start(model, curves));
        Matrix information = fit.Information(solution.Term, solution.Noise);
        for (int j = 0; j < information.Size; j++)
        {
            const double Step = 0.02;
            double Slope(double step) => fit.Likelihood(Moved(solution, j, step).Term, solution.Noise).ByCoefficient[j];
            double curvature = (Slope(Step) - Slope(-Step)) / (2 * Step);
            Assert.That(information[j, j], Is.EqualTo(curvature).Within(20).Percent, $"coefficient {j}");
        }
    }

    [Test]
    public void AScaleIsRecoveredHoweverWrongTheErrorsAre([Values(0.01, 1, 200)] double u)
    {
        var field = new SyntheticField { Truth = (_, _) => u };
        CurveSet set = field.Set();
        Model model = set.UnitModel();
        LinearSolution start = Start(model, set);
        LinearTerm term = new LinearFit(model, set).Solve(new(start.Term.WithoutFloor(), start.Noise)).Term;
        Assert.That(field.RmsLogError(new FittedErrors(term.ApplyTo(model)).Sigma), Is.LessThan(0.03));
    }

    [Test]
    public void TheShapeOfTheNoiseCanBeHeld()
    {
        Model model = curves.UnitModel();
        NoiseModel held = new LinearFit(model, curves).Solve(Start(model, curves), fitsShape: false).Noise;
        Assert.That(held.Logarithms(), Is.EqualTo(NoiseModel.Typical.Logarithms()).Within(1e-9));
    }

    [Test]
    public void TheSearchFindsAScaleAndAFloor() => Assert.That(Search(Floored).Error, Is.LessThan(0.03));

    [Test]
    public void TheSearchFollowsAFactorThatFallsWithBrightness()
    {
        var falling = new SyntheticField
        {
            Stars = 2000,
            Truth = (_, magnitude) => 0.7 + (0.6 / (1 + Math.Exp(20.5 - magnitude))),
        };
        Assert.That(Search(falling).Error, Is.LessThan(0.03));
    }

    [Test]
    public void TheSearchAddsNothingToAConstantFactor()
    {
        (LinearTerm term, double error) = Search(new SyntheticField { Stars = 2000 });
        Assert.That(term.Coefficients, Is.EqualTo(new[] { Coefficient.ScaleIntercept }));
        Assert.That(error, Is.LessThan(0.015));
    }

    private static (LinearTerm Term, double Error) Search(SyntheticField field)
    {
        CurveSet set = field.Set();
        Model model = set.UnitModel();
        var fit = new LinearFit(model, set);
        LinearTerm term = LinearSearch.Run(fit, fit.Solve(Start(model, set)), CancellationToken.None).Term;
        return (term, (field with { Seed = 2 }).RmsLogError(new FittedErrors(term.ApplyTo(model)).Sigma));
    }

    private static LinearSolution Start(Model model, CurveSet set) =>
        new(FirstGuess.Of(model.Spec, set.Curves, quantile: 0.5), NoiseModel.Typical);

    /// <summary>
    /// The likelihood is computed in single precision, and finds each curve's mean only to a tenth of its error, so
    /// the step is long, and the tolerance is 1% of each derivative plus 0.1% of the largest.
    /// </summary>
    private static void HasRightGradient(LinearSolution at, Func<LinearSolution, ValueAndGradient> function)
    {
        const double Step = 0.01;
        double[] gradient = function(at).Gradient;
        foreach ((int j, double derivative) in gradient.Index())
        {
            double rise = function(Moved(at, j, Step)).Value - function(Moved(at, j, -Step)).Value;
            double expected = rise / (2 * Step);
            double tolerance = (0.01 * Math.Abs(expected)) + (0.001 * gradient.Max(Math.Abs));
            Assert.That(derivative, Is.EqualTo(expected).Within(tolerance), $"parameter {j}");
        }
    }

    /// <summary>The parameters are the coefficients, and then the logarithms of the shape of the noise.</summary>
    private static LinearSolution Moved(LinearSolution at, int parameter, double step)
    {
        int count = at.Term.Values.Length;
        double[] x = [.. at.Term.Values, .. at.Noise.Logarithms()];
        x[parameter] += step;
        return at with
        {
            Term = at.Term with { Values = x[..count] },
            Noise = NoiseModel.FromLogarithms(x.AsSpan(count)),
        };
    }
}

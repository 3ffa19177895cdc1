using MathNet.Numerics.LinearAlgebra;
using UncleVal.Core.Tests.Algebra;
using UncleVal.Fitting;
using UncleVal.Models;

namespace UncleVal.Core.Tests.Fitting;

/// <summary>The data are linear regressions with unit noise, whose log likelihood is exactly a quadratic.</summary>
public class RelevanceTests
{
    private const int Rows = 2000;

    [Test]
    public void TheChoiceHasTheGreatestEvidenceOfAllSubsets([Range(1, 5)] int seed)
    {
        var regression = new Regression(new Random(seed), [0.5, 0.3, 0, -0.2, 0, 0.06, 0]);
        (LinearTerm term, double[] variances) = regression.Choose();

        double best = double.NegativeInfinity;
        for (int subset = 0; subset < 1 << 6; subset++)
            best = Math.Max(best, regression.BestEvidence([.. Enumerable.Range(1, 6).Where(j => HasBit(subset, j))]));
        Assert.That(regression.Evidence(regression.Spread(term, variances)), Is.EqualTo(best).Within(0.1));

        static bool HasBit(int subset, int candidate) => (subset & (1 << (candidate - 1))) != 0;
    }

    [Test]
    public void TheValuesAreThePosteriorMeansUnderTheChosenPriors()
    {
        var regression = new Regression(new Random(1), [0.5, 0.3, 0, -0.2, 0]);
        (LinearTerm term, double[] variances) = regression.Choose();
        Matrix<double> covariance = Dense.Posterior(regression.Information, regression.Spread(term, variances));
        Assert.That(
            regression.Spread(term, term.Values),
            Is.EqualTo((covariance * regression.Linear).ToArray()).Within(Dense.Tolerance)
        );
        Assert.That(term.Coefficients, Is.EqualTo(new[] { 0, 1, 3 }.Select(j => regression.Candidates[j])));
    }

    [Test]
    public void NoiseAloneLeavesTheIntercept() =>
        Assert.That(
            new Regression(new Random(1), new double[100]).Choose().Term.Coefficients,
            Is.EqualTo(new[] { Coefficient.ScaleIntercept })
        );

    [Test]
    public void ThereAreAtMost48ExtraTerms() =>
        Assert.That(
            new Regression(new Random(1), [.. Enumerable.Repeat(0.4, 70)]).Choose().Term.Coefficients,
            Has.Length.EqualTo(1 + 48)
        );

    [Test]
    public void OfTwoEqualColumnsOneIsKept()
    {
        var regression = new Regression(new Random(1), [0, 0.3, 0], repeatsLastColumn: true);
        LinearTerm term = regression.Choose().Term;
        Assert.That(term.Values, Is.EqualTo(new[] { 0, 0.3 }).Within(0.07));
    }

    /// <summary>Its first candidate is the intercept, and the others are extra terms.</summary>
    private sealed class Regression
    {
        public Regression(Random random, double[] truth, bool repeatsLastColumn = false)
        {
            Matrix<double> design = random.Normals(Rows, truth.Length);
            for (int j = 1; j < truth.Length; j++)
                design.SetColumn(j, design.Column(j) + (0.4 * design.Column(j - 1)));
            if (repeatsLastColumn)
                design.SetColumn(truth.Length - 1, design.Column(truth.Length - 2));
            Vector<double> data = (design * CreateVector.Dense(truth)) + random.Normals(Rows, 1).Column(0);
            Information = design.TransposeThisAndMultiply(design);
            Linear = design.TransposeThisAndMultiply(data);
            Candidates = [Coefficient.ScaleIntercept, .. Enumerable.Range(1, truth.Length - 1).Select(Extra)];
        }

        public Coefficient[] Candidates { get; }

        public Matrix<double> Information { get; }

        public Vector<double> Linear { get; }

        public (LinearTerm Term, double[] PriorVariances) Choose() =>
            Relevance.Choose(Candidates, Information.ToProduct(), Linear.ToArray());

        /// <summary>A value for each candidate, which is zero for those that the term lacks.</summary>
        public double[] Spread(LinearTerm term, double[] values) =>
            (term with { Values = values }).With(Candidates).Values;

        public double Evidence(double[] variances) =>
            Dense.LogEvidence(Information, Linear, variances)
            - Candidates.Where((_, j) => j > 0 && variances[j] > 0).Sum(candidate => candidate.LogOddsAgainst);

        /// <summary>Tries a grid of prior variances for each member of the subset in turn.</summary>
        public double BestEvidence(int[] subset)
        {
            double[] variances = new double[Candidates.Length];
            foreach (int j in subset.Append(0))
                variances[j] = Candidates[j].PriorVariance;
            foreach (int j in subset.Concat(subset))
            {
                double[] Narrowed(int steps)
                {
                    double[] trial = [.. variances];
                    trial[j] = Candidates[j].PriorVariance * Math.Pow(0.75, steps);
                    return trial;
                }
                variances = Enumerable.Range(0, 20).Select(Narrowed).MaxBy(Evidence)!;
            }
            return Evidence(variances);
        }

        private static Coefficient Extra(int variable) =>
            new(OfFloor: false, CoefficientKind.Extra, new BasisFunction(variable));
    }
}

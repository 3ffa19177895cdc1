using MathNet.Numerics.LinearAlgebra;
using Matrix = UncleVal.Algebra.Matrix;

namespace UncleVal.Core.Tests.Algebra;

[TestFixture(1)]
[TestFixture(2)]
[TestFixture(13)]
public class MatrixTests(int size)
{
    private readonly Matrix<double> information = new Random(1).Information(size);
    private readonly Vector<double> vector = new Random(2).Normals(size, 1).Column(0);

    /// <summary>They span many decades, and every third is zero.</summary>
    private readonly double[] priors = [.. Enumerable.Range(0, size).Select(j => j % 3 == 1 ? 0 : Math.Pow(0.1, j))];

    [Test]
    public void ProductsAndSumsAreThoseOfMathNet()
    {
        Matrix<double> a = new Random(3).Normals(size, size);
        Matrix<double> b = new Random(4).Normals(size, size);
        Dense.AreEqual(a.ToProduct().Times(b.ToProduct().Transposed()), a.TransposeAndMultiply(b));
        Assert.That(a.ToProduct().Times(vector.ToArray()), Is.EqualTo((a * vector).ToArray()).Within(Dense.Tolerance));

        Matrix sum = a.ToProduct();
        sum.Add(b.ToProduct(), -2);
        sum.AddOuterProduct(vector.ToArray(), 0.5);
        Dense.AreEqual(sum, a - (2 * b) + (0.5 * vector.OuterProduct(vector)));
    }

    [Test]
    public void ASmallerMatrixIsAddedAtTheTopLeft()
    {
        var larger = new Matrix(size + 2);
        larger.Add(information.ToProduct());
        Dense.AreEqual(larger, information.DiagonalStack(CreateMatrix.Dense<double>(2, 2)));
    }

    [Test]
    public void SolvingGivesMathNetsSolutionAndLeavesTheMatrixAlone()
    {
        Matrix own = information.ToProduct();
        double[] expected = information.Solve(vector).ToArray();
        Assert.That(own.Solve(vector.ToArray()), Is.EqualTo(expected).Within(Dense.Tolerance));
        Dense.AreEqual(own, information);
    }

    [Test]
    public void ASingularSystemThatHasASolutionGetsOne()
    {
        Matrix<double> singular = vector.OuterProduct(vector);
        double[] solution = singular.ToProduct().Solve(vector.ToArray());
        Assert.That(singular.ToProduct().Times(solution), Is.EqualTo(vector.ToArray()).Within(1e-6));
    }

    [Test]
    public void ThePosteriorCovarianceIsTheDenseOne() =>
        Dense.AreEqual(information.ToProduct().PosteriorCovariance(priors), Dense.Posterior(information, priors));

    [Test]
    public void TheEvidenceIsTheDenseOne() =>
        Assert.That(
            information.ToProduct().LogEvidence(vector.ToArray(), priors),
            Is.EqualTo(Dense.LogEvidence(information, vector, priors)).Within(Dense.Tolerance)
        );
}

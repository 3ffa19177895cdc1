using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using UncleVal.Core.Tests.Algebra;
using UncleVal.Fitting;
using Matrix = UncleVal.Algebra.Matrix;

namespace UncleVal.Core.Tests.Fitting;

public class QuasiNewtonTests
{
    [Test]
    public void AQuadraticWithItsOwnCurvatureTakesOneStep()
    {
        Matrix<double> hessian = new Random(1).Information(4);
        Vector<double> minimum = CreateVector.Dense([0.5, -1, 0.2, 1.2]);
        int calls = 0;
        ValueAndGradient Quadratic(double[] x)
        {
            calls++;
            Vector<double> offset = CreateVector.Dense(x) - minimum;
            return new ValueAndGradient(offset * (hessian * offset) / 2, (hessian * offset).ToArray());
        }

        double[] found = QuasiNewton.Minimize(new double[4], Quadratic, _ => hessian.ToProduct());
        Assert.That(found, Is.EqualTo(minimum.ToArray()).Within(Dense.Tolerance));
        Assert.That(calls, Is.EqualTo(2));
    }

    /// <summary>The function is the negative log likelihood of Gaussian noise with ln σ linear in five terms.</summary>
    [Test]
    public void ARegressionOfTheNoiseEndsWhereMathNetsBfgsDoes(
        [Values(-3, 0, 4)] double start,
        [Values(0.2, 1, 5)] double curvatureError
    )
    {
        var random = new Random(2);
        Matrix<double> design = random.Normals(rows: 300, columns: 5);
        design.SetColumn(0, CreateVector.Dense(300, 1.0));
        Vector<double> trueLogs = design * CreateVector.Dense([0.4, 0.3, -0.2, 0, 0.1]);
        Vector<double> squares = trueLogs.Map(log => Math.Pow(Math.Exp(log) * SyntheticSurvey.Normal(random), 2));

        Vector<double> Scaled(Vector<double> x) => squares.PointwiseMultiply((-2 * design * x).PointwiseExp());
        double Value(Vector<double> x) => (design * x).Sum() + (Scaled(x).Sum() / 2);
        Vector<double> Gradient(Vector<double> x) => design.TransposeThisAndMultiply(1 - Scaled(x));

        // MathNet's first step is as long as the gradient, so it is given the mean and not the sum.
        MinimizationResult reference = new BfgsMinimizer(1e-7, 1e-12, 1e-14).FindMinimum(
            ObjectiveFunction.Gradient(x => Value(x) / squares.Count, x => Gradient(x) / squares.Count),
            CreateVector.Dense<double>(5)
        );
        double[] found = QuasiNewton.Minimize(
            [start, 0, 0, 0, 0],
            x => new ValueAndGradient(Value(CreateVector.Dense(x)), Gradient(CreateVector.Dense(x)).ToArray()),
            _ => (2 * curvatureError * design.TransposeThisAndMultiply(design)).ToProduct(),
            tolerance: 1e-10
        );
        Assert.That(found, Is.EqualTo(reference.MinimizingPoint.ToArray()).Within(1e-5));
    }

    [Test]
    public void AStepIntoARegionWithoutValuesIsTakenBack()
    {
        // x − ln x has its minimum at 1, and the first step from 1.4 ends below zero.
        static ValueAndGradient Objective(double[] x) => new(100 * (x[0] - Math.Log(x[0])), [100 * (1 - (1 / x[0]))]);
        double[] found = QuasiNewton.Minimize([1.4], Objective, _ => Matrix.Identity(1), tolerance: 1e-10);
        Assert.That(found[0], Is.EqualTo(1).Within(1e-5));
    }

    [Test]
    public void AFunctionThatIsNaNLeavesTheStartAsItIs() =>
        Assert.That(
            QuasiNewton.Minimize([2], _ => new ValueAndGradient(double.NaN, [double.NaN]), _ => Matrix.Identity(1)),
            Is.EqualTo(new double[] { 2 })
        );
}

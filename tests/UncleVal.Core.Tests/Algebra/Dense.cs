using MathNet.Numerics.LinearAlgebra;
using Matrix = UncleVal.Algebra.Matrix;

namespace UncleVal.Core.Tests.Algebra;

/// <summary>Goes between the product's matrices and those of MathNet, which is the independent reference.</summary>
internal static class Dense
{
    public const double Tolerance = 1e-9;

    public static Matrix<double> Normals(this Random random, int rows, int columns) =>
        CreateMatrix.Dense(rows, columns, (_, _) => SyntheticSurvey.Normal(random));

    /// <summary>A symmetric, positive definite matrix.</summary>
    public static Matrix<double> Information(this Random random, int size)
    {
        Matrix<double> design = random.Normals(rows: size + 5, columns: size);
        return design.TransposeThisAndMultiply(design);
    }

    public static Matrix ToProduct(this Matrix<double> matrix)
    {
        var own = new Matrix(matrix.RowCount);
        foreach ((int row, int column, double value) in matrix.EnumerateIndexed())
            own[row, column] = value;
        return own;
    }

    public static void AreEqual(Matrix actual, Matrix<double> expected)
    {
        Matrix<double> copy = CreateMatrix.Dense(actual.Size, actual.Size, (row, column) => actual[row, column]);
        Assert.That(copy.ToRowMajorArray(), Is.EqualTo(expected.ToRowMajorArray()).Within(Tolerance));
    }

    /// <summary>(H + Σ⁻¹)⁻¹, in a form that allows a prior variance of zero.</summary>
    public static Matrix<double> Posterior(Matrix<double> information, double[] priorVariances) =>
        CreateMatrix.DenseOfDiagonalArray(priorVariances) * Widening(information, priorVariances).Inverse();

    /// <summary>The logarithm of the prior mean of exp(−θᵀHθ/2 + bᵀθ).</summary>
    public static double LogEvidence(Matrix<double> information, Vector<double> linear, double[] priorVariances)
    {
        double fit = linear * (Posterior(information, priorVariances) * linear);
        return (fit - Math.Log(Widening(information, priorVariances).Determinant())) / 2;
    }

    private static Matrix<double> Widening(Matrix<double> information, double[] priorVariances) =>
        CreateMatrix.DenseIdentity<double>(information.RowCount)
        + (information * CreateMatrix.DenseOfDiagonalArray(priorVariances));
}

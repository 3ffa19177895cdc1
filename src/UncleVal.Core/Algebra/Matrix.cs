using System.Diagnostics;
using System.Numerics.Tensors;

namespace UncleVal.Algebra;

/// <summary>
/// A small square matrix. The fits solve a million systems of a dozen unknowns, where a general library's overhead for
/// each call would be most of the time. Solving needs a symmetric, positive definite matrix.
/// </summary>
internal sealed class Matrix(int size)
{
    /// <summary>A pivot that rounding has taken below this share of its diagonal element is held there.</summary>
    private const double MinPivot = 1e-12;

    private readonly double[] values = new double[size * size];

    public int Size => size;

    public double this[int row, int column]
    {
        get => values[(row * size) + column];
        set => values[(row * size) + column] = value;
    }

    public static Matrix Identity(int size)
    {
        var identity = new Matrix(size);
        for (int i = 0; i < size; i++)
            identity[i, i] = 1;
        return identity;
    }

    public Span<double> Row(int row) => values.AsSpan(row * size, size);

    /// <summary>Sets an element and its mirror image.</summary>
    public void SetSymmetric(int row, int column, double value)
    {
        this[row, column] = value;
        this[column, row] = value;
    }

    public Matrix Copy()
    {
        var copy = new Matrix(size);
        values.CopyTo(copy.values, 0);
        return copy;
    }

    /// <summary>Adds a multiple of a matrix that is no larger, at the top left.</summary>
    public void Add(Matrix other, double factor = 1)
    {
        Debug.Assert(other.Size <= size);
        for (int row = 0; row < other.Size; row++)
        {
            Span<double> target = Row(row)[..other.Size];
            TensorPrimitives.MultiplyAdd(other.Row(row), factor, target, target);
        }
    }

    /// <summary>Adds factor·vvᵀ.</summary>
    public void AddOuterProduct(ReadOnlySpan<double> vector, double factor)
    {
        for (int row = 0; row < size; row++)
            TensorPrimitives.MultiplyAdd(vector, factor * vector[row], Row(row), Row(row));
    }

    public double[] Times(ReadOnlySpan<double> vector)
    {
        double[] product = new double[size];
        for (int row = 0; row < size; row++)
            product[row] = TensorPrimitives.Dot(Row(row), vector);
        return product;
    }

    public Matrix Times(Matrix other)
    {
        var product = new Matrix(size);
        for (int row = 0; row < size; row++)
        {
            Span<double> target = product.Row(row);
            for (int k = 0; k < size; k++)
                TensorPrimitives.MultiplyAdd(other.Row(k), this[row, k], target, target);
        }
        return product;
    }

    public Matrix Transposed()
    {
        var transposed = new Matrix(size);
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column < size; column++)
                transposed[column, row] = this[row, column];
        }
        return transposed;
    }

    /// <summary>The x for which this matrix times x is the vector.</summary>
    public double[] Solve(ReadOnlySpan<double> vector)
    {
        Matrix lower = Cholesky();
        double[] x = vector.ToArray();
        for (int row = 0; row < size; row++)
        {
            for (int k = 0; k < row; k++)
                x[row] -= lower[row, k] * x[k];
            x[row] /= lower[row, row];
        }
        for (int row = size - 1; row >= 0; row--)
        {
            for (int k = row + 1; k < size; k++)
                x[row] -= lower[k, row] * x[k];
            x[row] /= lower[row, row];
        }
        return x;
    }

    /// <summary>
    /// Takes this matrix for the information H of the data, and gives the covariance (H + Σ⁻¹)⁻¹ under independent
    /// Gaussian priors. A prior variance of zero holds its coefficient at zero.
    /// </summary>
    public Matrix PosteriorCovariance(ReadOnlySpan<double> priorVariances)
    {
        double[] spreads = SquareRoots(priorVariances);
        Matrix lower = InPriorUnits(spreads).Cholesky();

        // With R = L⁻¹·√Σ the covariance is RᵀR. Each row of R follows from the rows above it.
        var root = new Matrix(size);
        for (int row = 0; row < size; row++)
        {
            Span<double> target = root.Row(row);
            target[row] = spreads[row];
            for (int k = 0; k < row; k++)
                TensorPrimitives.MultiplyAdd(root.Row(k), -lower[row, k], target, target);
            TensorPrimitives.Divide(target, lower[row, row], target);
        }
        return root.Transposed().Times(root);
    }

    /// <summary>
    /// For the log likelihood −θᵀHθ/2 + bᵀθ, with this matrix as H: how much the log evidence under such priors exceeds
    /// that of θ = 0.
    /// </summary>
    public double LogEvidence(ReadOnlySpan<double> linear, ReadOnlySpan<double> priorVariances)
    {
        double[] spreads = SquareRoots(priorVariances);
        Matrix lower = InPriorUnits(spreads).Cholesky();
        double[] x = new double[size];
        double evidence = 0;
        for (int row = 0; row < size; row++)
        {
            x[row] = linear[row] * spreads[row];
            for (int k = 0; k < row; k++)
                x[row] -= lower[row, k] * x[k];
            x[row] /= lower[row, row];
            evidence += (x[row] * x[row] / 2) - Math.Log(lower[row, row]);
        }
        return evidence;
    }

    private static double[] SquareRoots(ReadOnlySpan<double> values)
    {
        double[] roots = new double[values.Length];
        TensorPrimitives.Sqrt(values, roots);
        return roots;
    }

    /// <summary>I + √Σ·H·√Σ, which is well conditioned however small a prior variance is.</summary>
    private Matrix InPriorUnits(double[] spreads)
    {
        Matrix scaled = Identity(size);
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column < size; column++)
                scaled[row, column] += spreads[row] * this[row, column] * spreads[column];
        }
        return scaled;
    }

    /// <summary>The L of this = LLᵀ, in the lower triangle. The upper one is not cleared.</summary>
    private Matrix Cholesky()
    {
        Matrix lower = Copy();
        for (int row = 0; row < size; row++)
        {
            Span<double> own = lower.Row(row);
            for (int column = 0; column <= row; column++)
            {
                Span<double> other = lower.Row(column);
                double sum = own[column];
                for (int k = 0; k < column; k++)
                    sum -= own[k] * other[k];
                own[column] = column < row ? sum / other[column] : Math.Sqrt(Math.Max(sum, MinPivot * this[row, row]));
            }
        }
        return lower;
    }
}

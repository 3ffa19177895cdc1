namespace UncleVal.Fitting;

/// <summary>A small symmetric, positive definite matrix.</summary>
internal sealed class SymmetricMatrix(int size)
{
    private readonly double[,] values = new double[size, size];

    public double this[int row, int column]
    {
        get => values[Math.Max(row, column), Math.Min(row, column)];
        set => values[Math.Max(row, column), Math.Min(row, column)] = value;
    }

    /// <summary>Adds a matrix that is no larger, at the top left.</summary>
    public void Add(SymmetricMatrix other)
    {
        for (int row = 0; row < other.values.GetLength(0); row++)
        {
            for (int column = 0; column <= row; column++)
                values[row, column] += other.values[row, column];
        }
    }

    public void AddOuterProduct(ReadOnlySpan<double> vector, double factor)
    {
        for (int row = 0; row < vector.Length; row++)
        {
            double scaled = factor * vector[row];
            for (int column = 0; scaled != 0 && column <= row; column++)
                values[row, column] += scaled * vector[column];
        }
    }

    public double[] Times(double[] vector) =>
        [.. Enumerable.Range(0, size).Select(row => vector.Select((x, column) => this[row, column] * x).Sum())];

    /// <summary>The x for which this matrix times x is the vector, by Cholesky's method.</summary>
    public double[] Solve(double[] vector)
    {
        var lower = (double[,])values.Clone();
        double[] x = [.. vector];
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                double sum = lower[row, column];
                for (int k = 0; k < column; k++)
                    sum -= lower[row, k] * lower[column, k];
                lower[row, column] =
                    column < row ? sum / lower[column, column] : Math.Sqrt(Math.Max(sum, 1e-12 * values[row, row]));
            }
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
}

using System.Runtime.CompilerServices;

namespace UncleVal.Periods;

/// <summary>
/// The equations (I + H)·step = gradient of one Gauss–Newton step under priors of unit variance, solved in place by
/// Cholesky's method, with what the factor tells besides.
/// </summary>
internal sealed class PosteriorEquations(int size)
{
    private readonly double[] lower = new double[size * size];

    /// <summary>The gradient before <see cref="Solve"/>, and the step after it.</summary>
    public double[] Step { get; } = new double[size];

    /// <summary>ln √det(I + H): by how much the data have narrowed the prior.</summary>
    public double LogRootDeterminant { get; private set; }

    /// <summary>By how much the step would raise ln of the posterior, if that were quadratic.</summary>
    public double Gain { get; private set; }

    /// <summary>How many parameters the data decide rather than the prior.</summary>
    public double FittedParameters { get; private set; }

    /// <summary>The standard error of the last parameter, with all the others free.</summary>
    public double LastError => 1 / lower[^1];

    /// <summary>A row of H to fill in, up to the diagonal.</summary>
    public Span<double> Information(int row) => lower.AsSpan(row * size, row + 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve()
    {
        (LogRootDeterminant, Gain, FittedParameters) = (0, 0, 0);
        for (int row = 0; row < size; row++)
        {
            Span<double> own = Information(row);
            double pivot = 1 + own[row];
            for (int column = 0; column < row; column++)
            {
                Span<double> other = Information(column);
                double sum = own[column];
                for (int k = 0; k < column; k++)
                    sum -= own[k] * other[k];
                own[column] = sum / other[column];
                pivot -= own[column] * own[column];
                Step[row] -= own[column] * Step[column];
            }

            // Only rounding can take a pivot below the prior's 1.
            pivot = Math.Max(pivot, 1);
            own[row] = Math.Sqrt(pivot);
            Step[row] /= own[row];
            LogRootDeterminant += Math.Log(own[row]);
            Gain += Step[row] * Step[row] / 2;
            FittedParameters += 1 - (1 / pivot);
        }
        for (int row = size - 1; row >= 0; row--)
        {
            Span<double> own = Information(row);
            Step[row] /= own[row];
            for (int column = 0; column < row; column++)
                Step[column] -= own[column] * Step[row];
        }
    }
}

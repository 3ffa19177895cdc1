using System.Numerics.Tensors;

namespace UncleVal.Visits;

/// <summary>
/// The fitted coefficients of every slot of a <see cref="VisitIndex"/>, perhaps with their covariances.
/// </summary>
/// <param name="Terms">Which terms the coefficients are of.</param>
/// <param name="Means">The coefficients, slot by slot.</param>
/// <param name="Covariances">
/// The lower triangle of each slot's covariance, row by row. Empty if they are not kept.
/// </param>
internal sealed record VisitTerms(int[] Terms, float[] Means, float[] Covariances)
{
    /// <summary>No term at all.</summary>
    public static VisitTerms None { get; } = new([], [], []);

    /// <summary>The number of values in one slot's covariance.</summary>
    public int TriangleSize => Terms.Length * (Terms.Length + 1) / 2;

    public static VisitTerms Solve(VisitIndex index, NormalEquations equations, VisitPriors priors)
    {
        int count = priors.Terms.Length;
        if (count == 0)
            return None;
        float[] covariances = new float[index.SlotCount * count * (count + 1) / 2];
        var terms = new VisitTerms(priors.Terms, new float[index.SlotCount * count], covariances);
        Parallel.For(0, index.Visits.Length, visit =>
        {
            var posterior = new VisitPosterior(index, visit, equations, priors);
            terms.Store(index.SlotOf(visit), posterior.OfVisit);
            for (int image = 0; image < index.Visits[visit].ImageCount; image++)
                terms.Store(index.SlotOf(visit) + 1 + image, posterior.OfImage(image));
        });
        return terms;
    }

    public ReadOnlySpan<float> MeanOf(int slot) => Means.AsSpan(slot * Terms.Length, Terms.Length);

    /// <summary>One term's coefficient, which is zero if the term is not in use.</summary>
    public float this[int slot, int term] =>
        Array.IndexOf(Terms, term) is >= 0 and int k ? Means[(slot * Terms.Length) + k] : 0;

    /// <summary>
    /// The fitted value φᵀβ and its variance φᵀCφ, given what each of the <see cref="Terms"/> multiplies.
    /// </summary>
    public (float Value, float Variance) Predict(int slot, ReadOnlySpan<float> basis)
    {
        ReadOnlySpan<float> mean = MeanOf(slot);
        ReadOnlySpan<float> triangle = Covariances.AsSpan(slot * TriangleSize, TriangleSize);
        float value = 0;
        float variance = 0;
        for (int row = 0; row < mean.Length; row++)
        {
            float offDiagonal = 0;
            for (int column = 0; column < row; column++)
                offDiagonal += triangle[column] * basis[column];
            variance += basis[row] * ((2 * offDiagonal) + (triangle[row] * basis[row]));
            value += mean[row] * basis[row];
            triangle = triangle[(row + 1)..];
        }
        return (value, Math.Max(0, variance));
    }

    private void Store(int slot, Gaussian posterior)
    {
        TensorPrimitives.ConvertTruncating<double, float>(posterior.Mean, Means.AsSpan(slot * Terms.Length));
        int at = slot * TriangleSize;
        for (int row = 0; row < Terms.Length; row++)
        {
            for (int column = 0; column <= row; column++)
                Covariances[at++] = (float)posterior.Covariance[row, column];
        }
    }
}

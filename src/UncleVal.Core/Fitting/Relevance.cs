namespace UncleVal.Fitting;

/// <summary>
/// Decides which coefficients the data support, by Tipping and Faul's sequential maximisation of the evidence, with the
/// log likelihood taken as the quadratic −θᵀHθ/2 + bᵀθ. Each coefficient gets the prior variance that suits it best,
/// which is zero for one that would only fit noise.
/// </summary>
internal static class Relevance
{
    private const int MostUpdates = 400,
        MostExtras = 48;

    /// <summary>The prior variances, and the posterior means under them.</summary>
    /// <param name="coefficients">The candidates.</param>
    /// <param name="information">H. It is used up.</param>
    /// <param name="linear">b. It is used up.</param>
    public static (double[] Variances, double[] Means) Choose(
        Coefficient[] coefficients,
        SymmetricMatrix information,
        double[] linear
    )
    {
        double[] variances = new double[coefficients.Length],
            own = [.. coefficients.Select((_, j) => information[j, j])];
        foreach (
            (int j, Coefficient coefficient) in coefficients.Index().Where(entry => entry.Item.Role == Role.Intercept)
        )
        {
            Set(j, coefficient.PriorSpread * coefficient.PriorSpread);
        }

        for (int update = 0; update < MostUpdates; update++)
        {
            bool hasRoom =
                coefficients.Where((coefficient, j) => coefficient.Role == Role.Extra && variances[j] > 0).Count()
                < MostExtras;
            (int best, double variance, double gain) = Enumerable
                .Range(0, coefficients.Length)
                .Where(j =>
                    coefficients[j].Role != Role.Intercept
                    && (hasRoom || variances[j] > 0 || coefficients[j].Role != Role.Extra)
                )
                .Select(Best)
                .MaxBy(option => option.Gain);
            if (!(gain > 0.02))
                break;
            Set(best, variance);
        }
        return (variances, [.. variances.Zip(linear, (variance, quality) => variance * quality)]);

        // H and b are kept with the other coefficients integrated out under their present priors.
        void Set(int j, double variance)
        {
            double change = variance - variances[j],
                factor = change / (1 + (change * information[j, j])),
                quality = linear[j];
            double[] column = [.. coefficients.Select((_, k) => information[k, j])];
            information.AddOuterProduct(column, -factor);
            for (int k = 0; k < linear.Length; k++)
                linear[k] -= factor * quality * column[k];
            variances[j] = variance;
        }

        (int Index, double Variance, double Gain) Best(int j)
        {
            double without = 1 - (variances[j] * information[j, j]),
                s = information[j, j] / without,
                q = linear[j] / without;

            // What the others already span is known only to rounding error.
            if (!(s > 1e-5 * own[j] && without > 0))
                return (j, 0, 0);

            double price = coefficients[j].Price,
                limit = Math.Pow(coefficients[j].PriorSpread, 2);
            double Evidence(double v) =>
                v > 0 ? (0.5 * ((q * q * v / (1 + (v * s))) - Math.Log(1 + (v * s)))) - price : 0;
            double wanted = Math.Clamp(((q * q) - s) / (s * s), 0, limit);
            wanted = Evidence(wanted) > 0 ? wanted : 0;
            return (j, wanted, Evidence(wanted) - Evidence(variances[j]));
        }
    }
}

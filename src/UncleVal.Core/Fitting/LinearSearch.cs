using System.Numerics.Tensors;
using UncleVal.Algebra;

namespace UncleVal.Fitting;

/// <summary>
/// Finds which coefficients the default model's linear term should have. The evidence admits a coefficient only when
/// the data call for it, so the model's freedom grows with the catalog.
/// </summary>
internal static class LinearSearch
{
    private const int MaxRounds = 5;

    /// <summary>A round that gains less log evidence than this has found nothing new.</summary>
    private const double Tolerance = 3;

    /// <summary>
    /// The Occam factor of a coefficient, which the posterior's peak leaves out: the data narrow a typical one by e².
    /// </summary>
    private const double LogOccamFactor = 2;

    /// <summary>
    /// Nearly every survey has a floor, so a catalog with too few bright stars to show one still gets it. The evidence
    /// must overcome these log odds to drop it.
    /// </summary>
    private const double LogOddsForFloor = 8;

    /// <summary>
    /// Searches with a floor and without. A floor can stand in for a scale that depends on brightness, and no small
    /// step leads from one to the other.
    /// </summary>
    /// <param name="fit">The curves and the features.</param>
    /// <param name="start">A solution that has a floor.</param>
    /// <param name="cancellation">Stops the search between rounds.</param>
    public static LinearSolution Run(LinearFit fit, LinearSolution start, CancellationToken cancellation)
    {
        (LinearSolution floored, double flooredCost) = Refine(fit, start, cancellation);
        var withoutFloor = new LinearSolution(start.Term.WithoutFloor(), floored.Noise);
        (LinearSolution floorless, double floorlessCost) = Refine(fit, withoutFloor, cancellation);
        return floorlessCost + LogOddsForFloor < flooredCost ? floorless : floored;
    }

    /// <summary>Keeps the coefficients that the data support near a solution, trying products and hinges too.</summary>
    public static LinearSolution Select(LinearFit fit, LinearSolution near)
    {
        IEnumerable<Coefficient> candidates = Coefficient.MainEffects(fit.Spec).Concat(Coefficient.Extras(fit.Spec));
        bool hasFloor = near.Term.HasFloor;
        LinearTerm all = near.Term.With(near.Term.Coefficients.Concat(candidates.Where(c => hasFloor || !c.OfFloor)));

        // The quadratic about θ₀ with gradient g has b = Hθ₀ − g.
        Matrix information = fit.Information(all, near.Noise);
        double[] linear = information.Times(all.Values);
        TensorPrimitives.Subtract<double>(linear, fit.Likelihood(all, near.Noise).ByCoefficient, linear);
        (LinearTerm chosen, double[] priorVariances) = Relevance.Choose(all.Coefficients, information, linear);
        return fit.Solve(new LinearSolution(chosen, near.Noise, priorVariances));
    }

    /// <summary>
    /// Each selection works on a quadratic about the last solution, so the next may see what it could not.
    /// </summary>
    public static (LinearSolution Solution, double Cost) Refine(
        LinearFit fit,
        LinearSolution start,
        CancellationToken cancellation
    )
    {
        IEnumerable<Coefficient> mainEffects = Coefficient
            .MainEffects(fit.Spec)
            .Where(c => start.Term.HasFloor || !c.OfFloor);
        LinearTerm first = start.Term.With(mainEffects.Concat(start.Term.Coefficients));
        LinearSolution solution = fit.Solve(new LinearSolution(first, start.Noise));
        double cost = double.PositiveInfinity;
        for (int round = 0; round < MaxRounds; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            LinearSolution next = Select(fit, solution);
            double nextCost = NegativeLogEvidence(fit, next);
            double gain = cost - nextCost;
            if (gain > 0)
            {
                solution = next;
                cost = nextCost;
            }
            if (!(gain > Tolerance))
                break;
        }
        return (solution, cost);
    }

    private static double NegativeLogEvidence(LinearFit fit, LinearSolution solution) =>
        fit.NegativeLogPosterior(solution).Value
        + solution.Term.Coefficients.Sum(coefficient => coefficient.LogOddsAgainst + LogOccamFactor);
}

using System.Numerics.Tensors;
using UncleVal.Algebra;

namespace UncleVal.Fitting;

/// <summary>
/// Decides which coefficients the data support, by the sequential maximisation of the evidence of Tipping and Faul
/// (2003), with the log likelihood taken as the quadratic −θᵀHθ/2 + bᵀθ. Each coefficient gets the prior variance that
/// suits it best, which is zero for one that would only fit noise.
/// </summary>
internal sealed class Relevance
{
    private const int MaxUpdates = 400;

    /// <summary>Each product or hinge costs time in scoring, so a model has no more than this.</summary>
    private const int MaxExtras = 48;

    /// <summary>The search ends when no change gains this much log evidence.</summary>
    private const double Tolerance = 0.02;

    /// <summary>
    /// A coefficient with less than this share of its information left is spanned by the others, to rounding error.
    /// </summary>
    private const double MinIndependentShare = 1e-5;

    private readonly Coefficient[] candidates;
    private readonly Matrix original;

    // H and b, with the chosen coefficients integrated out under their present priors.
    private readonly Matrix information;
    private readonly double[] linear;
    private readonly double[] variances;

    private Relevance(Coefficient[] candidates, Matrix information, double[] linear)
    {
        this.candidates = candidates;
        original = information;
        this.information = information.Copy();
        this.linear = [.. linear];
        variances = new double[candidates.Length];
    }

    /// <summary>The coefficients that are kept, at their posterior means, and their prior variances.</summary>
    /// <param name="candidates">The coefficients to choose from. Intercepts are always kept.</param>
    /// <param name="information">H.</param>
    /// <param name="linear">b.</param>
    public static (LinearTerm Term, double[] PriorVariances) Choose(
        Coefficient[] candidates,
        Matrix information,
        double[] linear
    )
    {
        var search = new Relevance(candidates, information, linear);
        search.Run();
        int[] kept = [.. Enumerable.Range(0, candidates.Length).Where(j => search.variances[j] > 0)];
        double[] means = Array.ConvertAll(kept, j => search.variances[j] * search.linear[j]);
        return (
            new LinearTerm(Array.ConvertAll(kept, j => candidates[j]), means),
            Array.ConvertAll(kept, j => search.variances[j])
        );
    }

    private void Run()
    {
        foreach ((int j, Coefficient candidate) in candidates.Index())
        {
            if (candidate.Kind == CoefficientKind.Intercept)
                SetVariance(j, candidate.PriorVariance);
        }
        for (int update = 0; update < MaxUpdates; update++)
        {
            Change best = BestChange();
            if (!(best.Gain > Tolerance))
                break;
            SetVariance(best.Index, best.Variance);
        }
    }

    private Change BestChange()
    {
        int extras = candidates
            .Where((candidate, j) => candidate.Kind == CoefficientKind.Extra && variances[j] > 0)
            .Count();
        Change best = default;
        for (int j = 0; j < candidates.Length; j++)
        {
            bool hasNoRoom = extras >= MaxExtras && candidates[j].Kind == CoefficientKind.Extra && variances[j] == 0;
            if (candidates[j].Kind == CoefficientKind.Intercept || hasNoRoom)
                continue;
            Change change = BestChangeOf(j);
            if (change.Gain > best.Gain)
                best = change;
        }
        return best;
    }

    private Change BestChangeOf(int j)
    {
        // Tipping and Faul's sparsity and quality: the coefficient's H and b, were it not in the model itself.
        double ownShare = 1 - (variances[j] * information[j, j]);
        double sparsity = information[j, j] / ownShare;
        double quality = linear[j] / ownShare;
        if (!(sparsity > MinIndependentShare * original[j, j] && ownShare > 0))
            return default;

        double LogEvidence(double variance)
        {
            if (variance == 0)
                return 0;
            double widening = 1 + (variance * sparsity);
            return (((quality * quality * variance / widening) - Math.Log(widening)) / 2)
                - candidates[j].LogOddsAgainst;
        }

        double optimum = ((quality * quality) - sparsity) / (sparsity * sparsity);
        double wanted = Math.Clamp(optimum, 0, candidates[j].PriorVariance);
        if (!(LogEvidence(wanted) > 0))
            wanted = 0;
        return new Change(j, wanted, LogEvidence(wanted) - LogEvidence(variances[j]));
    }

    /// <summary>A change in one prior variance changes H by one outer product (Sherman and Morrison).</summary>
    private void SetVariance(int j, double variance)
    {
        double change = variance - variances[j];
        double factor = change / (1 + (change * information[j, j]));
        double[] row = information.Row(j).ToArray();
        information.AddOuterProduct(row, -factor);
        TensorPrimitives.MultiplyAdd(row, -factor * linear[j], linear, linear);
        variances[j] = variance;
    }

    /// <summary>A new prior variance for one coefficient, and the log evidence that it would gain.</summary>
    private readonly record struct Change(int Index, double Variance, double Gain);
}

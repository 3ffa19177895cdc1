using System.Numerics.Tensors;
using UncleVal.Photometry;
using UncleVal.Statistics;
using UncleVal.Visits;

namespace UncleVal.Fitting;

/// <summary>
/// Learns each visit's error scale from its stars, by Fisher scoring. A measurement is compared only with the others of
/// its own star, so a noisy or variable star does not raise the scale of the visits that it is on.
/// </summary>
internal sealed class VisitScaleFit(VisitIndex index)
{
    /// <summary>The updates of the priors in a step, after which they move by a few per cent.</summary>
    private const int PriorUpdates = 5;

    /// <summary>The first guess at the variance of ln(scale): a spread of 0.2.</summary>
    private const double FirstVariance = 0.04;

    /// <summary>
    /// A visit's scale is not worked out from its other stars if they carry less than this share of the weight.
    /// </summary>
    private const float MinOthersShare = 0.5f;

    private VisitPriors priors = VisitPriors.Start([FirstVariance, FirstVariance]);
    private VisitTerms terms = VisitTerms.None;

    /// <summary>
    /// Takes one step, which leaves about a quarter of the error. The result has no scales once the visits are found
    /// not to differ by more than chance.
    /// </summary>
    public FittedErrors Step(FittedErrors errors, ICurveSource curves, SquareNoise noise)
    {
        if (priors.Terms.Length == 0)
            return errors;

        var equations = new NormalEquations(index.SlotCount, VisitScales.TermCount);
        curves.ForEach(() => curve => Add(VotesOf(curve, errors, noise), errors, equations));
        equations.Finish(curves.Cluster);
        priors = priors.Update(index, equations, PriorUpdates).Prune(index, equations);
        terms = VisitTerms.Solve(index, equations, priors);
        return priors.Terms.Length == 0
            ? new FittedErrors(errors.Model)
            : new FittedErrors(
                errors.Model,
                new VisitScales(index, terms with { Covariances = [] }, errors.Model.Spec.Image)
            );
    }

    /// <summary>
    /// The scales that a curve of the fit would get had it not been in it. Where a visit has few stars, each has drawn
    /// the scale towards its own residual, and would make the errors look better than they are for any other star.
    /// </summary>
    public float[] HeldOutScalesOf(LightCurve curve, FittedErrors errors, SquareNoise noise)
    {
        float[] scales = errors.VisitScalesOf(curve);
        if (errors.Visits is null || VotesOf(curve, errors, noise) is not { } votes)
            return scales;

        Span<float> basis = stackalloc float[terms.Terms.Length];
        for (int i = 0; i < scales.Length; i++)
        {
            if (votes.Slots[i] == VisitIndex.Unknown)
                continue;
            for (int k = 0; k < basis.Length; k++)
                basis[k] = terms.Terms[k] == VisitScales.Level ? 1 : votes.Brightness[i];
            float leverage = Math.Min(votes.Weight * terms.Predict(votes.Slots[i], basis).Variance, 1 - MinOthersShare);
            scales[i] *= MathF.Exp(-votes.Steps[i] * leverage / (1 - leverage));
        }
        return scales;
    }

    private static void Add(VisitVotes? votes, FittedErrors errors, NormalEquations equations)
    {
        if (votes is null)
            return;

        float rootWeight = MathF.Sqrt(votes.Weight);
        float[] rows = new float[votes.Slots.Length * equations.RowLength];
        for (int i = 0; i < votes.Slots.Length; i++)
        {
            float present = errors.Visits?.LogScale(votes.Slots[i], votes.Brightness[i]) ?? 0;
            Span<float> row = rows.AsSpan(i * equations.RowLength);
            row[VisitScales.Level] = rootWeight;
            row[VisitScales.Slope] = rootWeight * votes.Brightness[i];
            row[VisitScales.TermCount] = rootWeight * (present + votes.Steps[i]);
        }
        equations.Add(votes.Slots, rows);
    }

    /// <summary>Null for a curve that has no say.</summary>
    private VisitVotes? VotesOf(LightCurve curve, FittedErrors errors, SquareNoise noise)
    {
        int count = curve.Count;
        if (count < LogScore.MinimumLength || curve.IsVariable)
            return null;

        float[] steps = new float[count];
        LogScore.Of(curve.Flux, errors.Sigma(curve), steps);
        foreach (ref float step in steps.AsSpan())
            step = StudentT.Square(step);

        // The star's own factor uses up one degree of freedom.
        float freeShare = (count - 1f) / count;
        TensorPrimitives.Subtract(steps, TensorPrimitives.Average<float>(steps), steps);
        TensorPrimitives.Divide(steps, freeShare * noise.Slope, steps);
        var votes = new VisitVotes(new int[count], new float[count], steps, freeShare * noise.Information);
        index.Find(curve, votes.Slots);
        float flux = LightCurve.Centre(curve.ScienceFlux);
        for (int i = 0; i < count; i++)
            votes.Brightness[i] = VisitScales.Brightness(flux, curve.FluxErr[i]);
        return votes;
    }

    /// <summary>What one curve says of its visits.</summary>
    /// <param name="Slots">Each measurement's visit.</param>
    /// <param name="Brightness">What the visit's slope multiplies.</param>
    /// <param name="Steps">By how much the measurement alone would change the logarithm of the scale.</param>
    /// <param name="Weight">The inverse variance of a step.</param>
    private sealed record VisitVotes(int[] Slots, float[] Brightness, float[] Steps, float Weight);
}

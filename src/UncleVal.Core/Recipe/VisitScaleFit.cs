using System.Numerics.Tensors;
using UncleVal.Photometry;
using UncleVal.Statistics;
using UncleVal.Visits;

namespace UncleVal.Recipe;

/// <summary>
/// Learns each visit's error scale from its stars, by Fisher scoring under Student's t. A measurement is compared only
/// with the others of its own star, so a noisy or variable star does not raise the scale of the visits that it is on.
/// </summary>
internal sealed class VisitScaleFit
{
    /// <summary>Each round leaves about a quarter of the remaining error, even for a visit three times off.</summary>
    private const int Rounds = 4;

    private const int PriorUpdates = 5;

    /// <summary>The first guess at the variance of ln(scale): a spread of 0.2.</summary>
    private const double FirstVariance = 0.04;

    /// <summary>The curves from which the noise of the scores is measured.</summary>
    private const int NoiseSampleCurves = 5000;

    /// <summary>The score of Student's t with ν = 4 and a robust width of 1 is (ν + 1)·z²/(0.9105²·ν + z²).</summary>
    private const float MaxScore = 5;

    private const float HalfScoreSquare = 3.316f;

    /// <summary>
    /// A visit's scale is not worked out from its other stars if they carry less than this share of the weight.
    /// </summary>
    private const float MinOthersShare = 0.5f;

    private readonly VisitIndex index;
    private readonly HashSet<LightCurve> members;

    /// <summary>How fast the mean score falls with ln σ, and the variance of the scores within a curve.</summary>
    private readonly (float Slope, float Variance) noise;

    private VisitTerms terms = VisitTerms.None;

    private VisitScaleFit(FittedErrors errors, VisitIndex index, IReadOnlyList<LightCurve> sample)
    {
        Errors = errors;
        this.index = index;
        members = [.. sample];
        noise = MeasureNoise(sample);
    }

    /// <summary>The model with the visit scales.</summary>
    public FittedErrors Errors { get; private set; }

    /// <summary>Null if the visits do not differ by more than chance.</summary>
    /// <param name="errors">A model without visit scales.</param>
    /// <param name="index">The visits.</param>
    /// <param name="sample">Constant stars.</param>
    /// <param name="catalog">All the stars, if the sample holds only a part of them. It is read once at most.</param>
    public static VisitScaleFit? Run(
        FittedErrors errors,
        VisitIndex index,
        IReadOnlyList<LightCurve> sample,
        ICurveSource? catalog = null
    )
    {
        var fit = new VisitScaleFit(errors, index, sample);
        var inMemory = new CurvesInMemory(sample);
        VisitPriors priors = VisitPriors.Start([FirstVariance, FirstVariance]);
        for (int round = 1; round <= Rounds; round++)
        {
            NormalEquations equations = fit.Gather(round == Rounds ? catalog ?? inMemory : inMemory);
            priors = priors.Update(index, equations, PriorUpdates).Prune(index, equations);
            if (priors.Terms.Length == 0)
                return null;
            fit.terms = VisitTerms.Solve(index, equations, priors);
            var scales = new VisitScales(index, fit.terms with { Covariances = [] }, errors.Model.Spec.Image);
            fit.Errors = new FittedErrors(errors.Model, scales);
        }
        return fit;
    }

    /// <summary>
    /// The scales that a curve would get had it not been in the fit. Where a visit has few stars, each has drawn the
    /// scale towards its own residual, and would make the errors look better than they are for any other star.
    /// </summary>
    public float[] HeldOutScalesOf(LightCurve curve)
    {
        float[] scales = Errors.VisitScalesOf(curve);
        if (!members.Contains(curve) || VotesOf(curve) is not { } votes)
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

    private NormalEquations Gather(ICurveSource curves)
    {
        var equations = new NormalEquations(index.SlotCount, VisitScales.TermCount);
        curves.ForEach(() => curve => Add(curve, equations));
        equations.Finish(curves.Cluster);
        return equations;
    }

    private void Add(LightCurve curve, NormalEquations equations)
    {
        if (VotesOf(curve) is not { } votes)
            return;
        float rootWeight = MathF.Sqrt(votes.Weight);
        float[] rows = new float[curve.Count * equations.RowLength];
        for (int i = 0; i < curve.Count; i++)
        {
            float present = Errors.Visits?.LogScale(votes.Slots[i], votes.Brightness[i]) ?? 0;
            Span<float> row = rows.AsSpan(i * equations.RowLength);
            row[VisitScales.Level] = rootWeight;
            row[VisitScales.Slope] = rootWeight * votes.Brightness[i];
            row[VisitScales.TermCount] = rootWeight * (present + votes.Steps[i]);
        }
        equations.Add(votes.Slots, rows);
    }

    /// <summary>Null for a curve that is too short to have a say.</summary>
    private Votes? VotesOf(LightCurve curve)
    {
        int count = curve.Count;
        if (count < LogScore.MinimumLength)
            return null;

        // The star's mean score uses up one degree of freedom.
        float freeShare = (count - 1f) / count;
        float[] steps = ScoresOf(curve);
        TensorPrimitives.Subtract(steps, TensorPrimitives.Average<float>(steps), steps);
        TensorPrimitives.Divide(steps, freeShare * noise.Slope, steps);

        var votes = new Votes(
            new int[count],
            new float[count],
            steps,
            freeShare * noise.Slope * noise.Slope / noise.Variance
        );
        index.Find(curve, votes.Slots);
        float flux = LightCurve.Centre(curve.ScienceFlux);
        for (int i = 0; i < count; i++)
            votes.Brightness[i] = VisitScales.Brightness(flux, curve.FluxErr[i]);
        return votes;
    }

    private float[] ScoresOf(LightCurve curve)
    {
        float[] scores = new float[curve.Count];
        LogScore.Of(curve.Flux, Errors.Sigma(curve), scores);
        foreach (ref float score in scores.AsSpan())
            score = MaxScore * score * score / (HalfScoreSquare + (score * score));
        return scores;
    }

    /// <summary>
    /// The noise is seldom exactly Student's t, and the priors can be estimated only if its variance is right.
    /// </summary>
    private (float Slope, float Variance) MeasureNoise(IReadOnlyList<LightCurve> sample)
    {
        double slopes = 0;
        double squares = 0;
        long count = 0;
        long degreesOfFreedom = 0;
        int stride = 1 + (sample.Count / NoiseSampleCurves);
        foreach (
            LightCurve curve in sample.Where((curve, c) => c % stride == 0 && curve.Count >= LogScore.MinimumLength)
        )
        {
            float[] scores = ScoresOf(curve);
            float mean = TensorPrimitives.Average<float>(scores);
            foreach (float score in scores)
            {
                slopes += 2 * score * (1 - (score / MaxScore));
                squares += (score - mean) * (score - mean);
            }
            count += curve.Count;
            degreesOfFreedom += curve.Count - 1;
        }
        return ((float)(slopes / count), (float)(squares / degreesOfFreedom));
    }

    /// <summary>What one curve says of its visits.</summary>
    /// <param name="Slots">Each measurement's visit.</param>
    /// <param name="Brightness">What the visit's slope multiplies.</param>
    /// <param name="Steps">By how much the measurement alone would change the logarithm of the scale.</param>
    /// <param name="Weight">The inverse variance of a step.</param>
    private sealed record Votes(int[] Slots, float[] Brightness, float[] Steps, float Weight);
}

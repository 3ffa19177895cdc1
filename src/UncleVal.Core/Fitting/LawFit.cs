using System.Numerics.Tensors;
using UncleVal.Algebra;
using UncleVal.Models;
using UncleVal.Photometry;

namespace UncleVal.Fitting;

/// <summary>
/// Fits the noise law, the default model's linear term, by Fisher scoring on the curves' <see cref="Votes"/>. Priors
/// draw every slope towards zero, and the evidence admits a term only where the data call for it, so the law's freedom
/// grows with the catalog.
/// </summary>
internal sealed class LawFit
{
    /// <summary>Enough to come from errors that are a thousand times off.</summary>
    private const int MaxSteps = 10;

    /// <summary>The coefficients are logarithms, so no step changes one by more than this.</summary>
    private const double MaxChange = 1.5;

    /// <summary>A step that gains less log likelihood than this is inside the coefficients' uncertainty.</summary>
    private const double Tolerance = 1;

    /// <summary>
    /// Nearly every survey has a floor, so a catalog with too few bright stars to show one still gets it. The evidence
    /// must overcome these log odds to drop it.
    /// </summary>
    private const double LogOddsForFloor = 3;

    /// <summary>
    /// A law that changes no error by this much is not worth having. Short curves bias a width by half as much.
    /// </summary>
    private const double NegligibleChange = 0.02;

    private readonly Model start;
    private readonly LinearDesign design;
    private readonly LawInformation information;
    private LinearTerm term;
    private double[] priorVariances;

    /// <param name="start">A model of <see cref="ScaleAndFloorForm"/>: the features, and any network.</param>
    /// <param name="first">The coefficients to fit, with their first values.</param>
    /// <param name="curves">The curves as they were measured.</param>
    public LawFit(Model start, LinearTerm first, IReadOnlyList<LightCurve> curves)
    {
        this.start = start;
        design = new LinearDesign(start, new CurveSet(curves, start.Spec.Bands, StandIn.Partner));
        information = new LawInformation(start, curves);
        term = first;
        priorVariances = Array.ConvertAll(first.Coefficients, coefficient => coefficient.PriorVariance);
    }

    public CurveSet Curves => design.Curves;

    public Model Model => term.ApplyTo(start);

    /// <summary>Moves the law until it has settled.</summary>
    /// <param name="votes">The voters.</param>
    /// <param name="errors">What u multiplies: the reported errors, times any visit scales.</param>
    /// <param name="choosesTerms">Whether first to choose the terms afresh, trying products and hinges too.</param>
    public void Settle(Votes votes, float[] errors, bool choosesTerms)
    {
        // Far from its best values the law is not linear, and dozens of terms would be chosen to fit its curvature.
        if (choosesTerms)
        {
            Converge(votes, errors);
            ChooseTerms(votes, errors);
        }
        if (!HasNeedlessFloor(Converge(votes, errors)))
            return;

        priorVariances = [.. priorVariances.Where((_, j) => !term.Coefficients[j].OfFloor)];
        term = term.WithoutFloor();
        Converge(votes, errors);
    }

    /// <summary>
    /// The law as it is to be used: with a robust width of 1 at every brightness, and held to its range.
    /// </summary>
    public Model Finish(Votes votes, float[] errors)
    {
        Model model = WidthCalibration.Run(Model, votes.Peers(errors));
        bool isNeedless =
            start.Spec.HiddenSizes.Count == 0
            && Curves.Evaluate(model.Formula.U)[0].All(u => Math.Abs(u - 1) < NegligibleChange);
        return OutputRanges.Apply(isNeedless ? LinearTerm.Unity.ApplyTo(start) : model, Curves);
    }

    /// <summary>Steps to the most probable values of the present terms, and returns the curvature there.</summary>
    private Matrix Converge(Votes votes, float[] errors)
    {
        double length = 1;
        double lastGain = double.PositiveInfinity;
        for (int step = 1; ; step++)
        {
            (Matrix curvature, double[] linear) = Quadratic(term, votes, errors);
            double[] change = curvature.PosteriorCovariance(priorVariances).Times(linear);
            TensorPrimitives.Subtract<double>(change, term.Values, change);
            double gain = TensorPrimitives.Dot<double>(change, curvature.Times(change)) / 2;

            // The information is only expected, so a step may overshoot. It has if the next one gains no less.
            length /= gain < lastGain ? 1 : 2;
            double taken = Math.Min(length, MaxChange / change.Max(Math.Abs));
            if (double.IsFinite(gain))
                term = term with { Values = [.. term.Values.Zip(change, (value, own) => value + (taken * own))] };
            if (step == MaxSteps || !(gain * length > Tolerance))
                return curvature;
            lastGain = gain;
        }
    }

    private void ChooseTerms(Votes votes, float[] errors)
    {
        IEnumerable<Coefficient> candidates = Coefficient
            .MainEffects(start.Spec)
            .Concat(Coefficient.Extras(start.Spec));
        LinearTerm all = term.With(term.Coefficients.Concat(candidates.Where(own => term.HasFloor || !own.OfFloor)));
        (Matrix curvature, double[] linear) = Quadratic(all, votes, errors);
        (LinearTerm chosen, priorVariances) = Relevance.Choose(all.Coefficients, curvature, linear);

        // Terms that are alike may cancel each other, so a long step is shortened as a whole.
        double taken = Math.Min(1, MaxChange / chosen.Coefficients.Max(own => Math.Abs(chosen[own] - term[own])));
        double Moved(Coefficient own) => double.Lerp(term[own], chosen[own], taken);
        term = chosen with { Values = Array.ConvertAll(chosen.Coefficients, Moved) };
    }

    /// <summary>
    /// Whether the data have pushed the floor far below any survey's, and would be as likely without it. Taking a small
    /// floor away changes u as a step of −½ in its logarithm would, and the data pull that way as hard as the prior
    /// pulls the other.
    /// </summary>
    private bool HasNeedlessFloor(Matrix curvature)
    {
        int floor = Array.IndexOf(term.Coefficients, Coefficient.FloorIntercept);
        if (floor < 0 || term.Values[floor] > 0)
            return false;

        double pull = -term.Values[floor] / priorVariances[floor];
        double ofLikelihood = (pull / 2) - (curvature[floor, floor] / 8);
        double ofPrior = pull * -term.Values[floor] / 2;
        return ofLikelihood + ofPrior > LogOddsForFloor;
    }

    /// <summary>The log likelihood near a term, as −θᵀHθ/2 + bᵀθ.</summary>
    private (Matrix Curvature, double[] Linear) Quadratic(LinearTerm near, Votes votes, float[] errors)
    {
        IReadOnlyList<Range> blocks = Curves.Blocks;
        float[] sigma = new float[errors.Length];
        float[] floorShare = new float[errors.Length];
        Parallel.For(0, blocks.Count, b =>
        {
            Range range = Curves.RangeOf(blocks[b]);
            Span<float> u = sigma.AsSpan(range);
            design.Evaluate(near, range, u, floorShare.AsSpan(range), new float[u.Length]);
            TensorPrimitives.Multiply(u, errors.AsSpan(range), u);
        });
        votes.Take(sigma);

        // The blocks are added in order, so the sums do not depend on the number of threads.
        double[][] gradients = new double[blocks.Count][];
        Parallel.For(0, blocks.Count, b =>
            gradients[b] = GradientOf(near, Curves.RangeOf(blocks[b]), votes, floorShare)
        );
        Matrix curvature = information.Of(near, votes);
        double[] linear = curvature.Times(near.Values);
        foreach (double[] gradient in gradients)
            TensorPrimitives.Add<double>(linear, gradient, linear);
        return (curvature, linear);
    }

    /// <summary>The chain rule divides the derivative by ln σ between ln B and ln A, by their shares of u².</summary>
    private double[] GradientOf(LinearTerm near, Range range, Votes votes, float[] floorShare)
    {
        ReadOnlySpan<float> byLogSigma = votes.Gradient.AsSpan(range);
        float[] byLogFloor = new float[byLogSigma.Length];
        float[] byLogScale = new float[byLogSigma.Length];
        float[] scratch = new float[byLogSigma.Length];
        TensorPrimitives.Multiply(byLogSigma, floorShare.AsSpan(range), byLogFloor);
        TensorPrimitives.Subtract(byLogSigma, byLogFloor, byLogScale);
        return Array.ConvertAll(near.Coefficients, coefficient =>
            (double)
                TensorPrimitives.Dot(
                    design.Column(coefficient, range, scratch),
                    coefficient.OfFloor ? byLogFloor : byLogScale
                )
        );
    }
}

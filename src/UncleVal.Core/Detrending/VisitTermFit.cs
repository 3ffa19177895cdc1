using System.Collections.Concurrent;
using UncleVal.Photometry;
using UncleVal.Visits;

namespace UncleVal.Detrending;

/// <summary>
/// Fits every visit's terms to its stars' residuals, as in ensemble photometry (Honeycutt 1992). Each step takes the
/// stars' means and weights from the terms of the step before.
/// </summary>
internal sealed class VisitTermFit(TrendBasis basis)
{
    /// <summary>
    /// The first guesses: a tenth of an error for the sky offset, and 1% of the flux for every other term.
    /// </summary>
    private const double FirstSkyVariance = 0.01;

    private const double FirstVariance = 1e-4;

    private const int PriorUpdates = 3;

    /// <summary>A shorter curve's mean takes up too much of what its visits did.</summary>
    private const int MinLength = 3;

    /// <summary>A curve whose mean leverage is below this has drawn its own scatter in by less than 0.2%.</summary>
    private const double MinLeverage = 0.002;

    /// <summary>Bounds the list of members at 32 MB. Those of greatest leverage are kept.</summary>
    private const int MaxMembers = 4_000_000;

    public TrendBasis Basis => basis;

    public VisitPriors Priors { get; private set; } =
        VisitPriors.Start([FirstSkyVariance, .. Enumerable.Repeat(FirstVariance, TrendBasis.TermCount - 1)]);

    /// <summary>One step of the alternation.</summary>
    /// <param name="trends">The present trends.</param>
    /// <param name="curves">The stars.</param>
    /// <param name="prunes">Whether to drop, for good, the terms that lack evidence.</param>
    /// <param name="sampledShare">The share of these curves that the present terms were fitted to.</param>
    public Trends Step(Trends trends, ICurveSource curves, bool prunes, double sampledShare = 1)
    {
        int[] terms = Priors.Terms;
        if (terms.Length == 0)
            return trends;

        var equations = new NormalEquations(basis.Index.SlotCount, terms.Length);
        var members = new ConcurrentBag<(ulong Fingerprint, double Leverage)>();
        curves.ForEach(() =>
            curve =>
            {
                if (curve.Count < MinLength)
                    return;
                (CurveResiduals residuals, VisitTrend trend) = trends.Subtract(curve);
                double leverage = sampledShare * Add(residuals, trend, terms, equations);
                if (leverage > MinLeverage)
                    members.Add((residuals.Fingerprint, leverage));
            }
        );
        equations.Finish(curves.Cluster);

        // The equations hold only the terms still in use, so they are numbered afresh.
        VisitPriors priors = Priors with { Terms = [.. Enumerable.Range(0, terms.Length)] };
        priors = priors.Update(basis.Index, equations, PriorUpdates);
        if (prunes)
            priors = priors.Prune(basis.Index, equations);
        int[] kept = Array.ConvertAll(priors.Terms, k => terms[k]);
        Priors = priors with { Terms = kept };
        return trends with
        {
            Terms = VisitTerms.Solve(basis.Index, equations, priors) with { Terms = kept },
            Members = kept.Length == 0 ? [] : Gather([.. members], curves.Cluster),
        };
    }

    private static ulong[] Gather(List<(ulong Fingerprint, double Leverage)> members, Cluster? cluster)
    {
        cluster?.Merge(
            writer =>
                members.ForEach(member =>
                {
                    writer.Write(member.Fingerprint);
                    writer.Write(member.Leverage);
                }),
            reader => members.Add((reader.ReadUInt64(), reader.ReadDouble()))
        );
        var strongest = members
            .OrderByDescending(member => member.Leverage)
            .ThenBy(member => member.Fingerprint)
            .Take(MaxMembers);
        return [.. strongest.Select(member => member.Fingerprint).Order()];
    }

    /// <summary>Adds a curve's measurements, and returns their mean leverage under the present terms.</summary>
    private double Add(CurveResiduals curve, VisitTrend trend, int[] terms, NormalEquations equations)
    {
        int count = curve.Slots.Length;
        float[] rows = new float[count * equations.RowLength];
        basis.Write(curve.Curve, curve.ScienceFlux, curve.Slots, terms, rows, equations.RowLength);
        double leverage = 0;
        for (int i = 0; i < count; i++)
        {
            float rootWeight = MathF.Sqrt(curve.VisitWeight(i));
            Span<float> row = rows.AsSpan(i * equations.RowLength);
            for (int k = 0; k < terms.Length; k++)
                row[k] *= rootWeight / curve.Unit;
            row[terms.Length] = rootWeight * (curve.Residuals[i] + trend.Values[i]);
            leverage += curve.VisitWeight(i) * trend.Variances[i];
        }
        equations.Add(curve.Slots, rows);
        return leverage / count;
    }
}

using UncleVal.Expressions;
using UncleVal.Models;
using UncleVal.Scaling;

namespace UncleVal.Fitting;

/// <summary>
/// A correction to ln u that is a smooth function of band and brightness. Its terms are a level, an offset for each
/// band, and ramps that each rise from 0 to 1 between two knots, for all bands together and for each alone. Independent
/// priors on the ramps make the curve a random walk, and it is flat beyond the last knots.
/// </summary>
internal sealed class WidthCurve
{
    /// <summary>
    /// The knots lie at the centres of this many equal parts of the measurements, in order of brightness.
    /// </summary>
    private const int KnotCount = 8;

    /// <summary>Knots closer than this, in standard deviations of the brightness, are one.</summary>
    private const float MinKnotDistance = 0.02f;

    /// <summary>
    /// So are knots closer than this many mean deviations of one measurement's brightness from its curve's. A ramp is
    /// fitted at a curve's median and applied at each measurement's own flux, so it must be wider than the noise.
    /// </summary>
    private const float MinKnotDistanceInNoise = 2;

    /// <summary>With more bands than this, they all share one curve, which bounds the size of the model.</summary>
    private const int MaxBandsWithCurves = 12;

    private readonly ModelSpec spec;
    private readonly int variable;
    private readonly float[] brightness;
    private readonly int[] bands;
    private readonly List<Term> terms = [new Term(Group.Level)];

    public WidthCurve(Model model, CurveSet curves)
    {
        spec = model.Spec;
        int flux = spec.Features.ToList().FindIndex(feature => feature.Stretch == Stretch.Asinh);
        variable = flux >= 0 ? flux : ScaleAndFloorForm.SignalVariable(spec);
        Expr formula = ScaleAndFloorForm.Variables(model.Inputs)[variable];
        float[] values = curves.Evaluate(formula)[0];
        brightness = [.. Enumerable.Range(0, curves.Curves.Count).Select(c => values[curves.RangeOf(c)].Average())];
        List<string> names = [.. spec.Bands];
        bands = [.. curves.Curves.Select(curve => names.IndexOf(curve.Band))];

        List<float> knots = Knots(values, measured: curves.Score(formula)[0]);
        AddRamps(Group.Ramps, band: null, knots);
        for (int band = 0; band < names.Count && names.Count > 1; band++)
        {
            terms.Add(new Term(Group.BandOffsets, band));
            if (names.Count <= MaxBandsWithCurves)
                AddRamps(Group.BandRamps, band, knots);
        }
    }

    /// <summary>The terms that share a prior variance.</summary>
    public enum Group
    {
        Level,
        Ramps,
        BandOffsets,
        BandRamps,
    }

    public int TermCount => terms.Count;

    public Group GroupOf(int term) => terms[term].Group;

    /// <summary>The terms that are not zero for a curve, with their values at its typical brightness.</summary>
    public IEnumerable<(int Term, double Value)> At(int curve)
    {
        foreach ((int index, Term term) in terms.Index())
        {
            double value = term.IsRamp ? Math.Clamp((brightness[curve] - term.Low) / (term.High - term.Low), 0, 1) : 1;
            if (value > 0 && (term.Band is null || term.Band == bands[curve]))
                yield return (index, value);
        }
    }

    /// <summary>
    /// The curve with these heights of its terms, as coefficients of the model's own basis functions.
    /// </summary>
    public LinearTerm ToLinearTerm(double[] heights)
    {
        Dictionary<Coefficient, double> sums = [];
        void Add(Coefficient coefficient, double value) =>
            sums[coefficient] = sums.GetValueOrDefault(coefficient) + value;

        foreach ((Term term, double height) in terms.Zip(heights).Where(pair => pair.Second != 0))
        {
            int? indicator = spec.Features.Count + term.Band;
            Coefficient constant = indicator is { } band
                ? new(OfFloor: false, CoefficientKind.Band, new BasisFunction(band))
                : Coefficient.ScaleIntercept;
            Add(constant, height);
            if (!term.IsRamp)
                continue;

            // A ramp is 1 + (max(x, low) − max(x, high))/(high − low).
            double slope = height / (term.High - term.Low);
            Add(new(OfFloor: false, CoefficientKind.Extra, new BasisFunction(variable, indicator, term.Low)), slope);
            Add(new(OfFloor: false, CoefficientKind.Extra, new BasisFunction(variable, indicator, term.High)), -slope);
        }
        return new LinearTerm([.. sums.Keys], [.. sums.Values]);
    }

    private static List<float> Knots(float[] values, float[] measured)
    {
        const int MaxSorted = 50_000;
        int stride = 1 + (values.Length / MaxSorted);
        int[] sorted = [.. Enumerable.Range(0, values.Length).Where(i => i % stride == 0).OrderBy(i => values[i])];
        List<float> knots = [];
        foreach (int[] part in sorted.Chunk((sorted.Length + KnotCount - 1) / KnotCount))
        {
            float knot = values[part[part.Length / 2]];
            float noise = part.Average(i => Math.Abs(measured[i] - values[i]));
            if (knots.Count == 0 || knot - knots[^1] > Math.Max(MinKnotDistance, MinKnotDistanceInNoise * noise))
                knots.Add(knot);
        }
        return knots;
    }

    private void AddRamps(Group group, int? band, List<float> knots)
    {
        for (int k = 1; k < knots.Count; k++)
            terms.Add(new Term(group, band, knots[k - 1], knots[k]));
    }

    private readonly record struct Term(Group Group, int? Band = null, float Low = 0, float High = 0)
    {
        public bool IsRamp => High > Low;
    }
}

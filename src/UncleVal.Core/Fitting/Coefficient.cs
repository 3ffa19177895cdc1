using UncleVal.Models;
using UncleVal.Scaling;

namespace UncleVal.Fitting;

/// <summary>What a coefficient multiplies.</summary>
internal enum CoefficientKind
{
    Intercept,
    Band,
    Feature,

    /// <summary>A product, a hinge or the signal-to-noise ratio.</summary>
    Extra,
}

/// <summary>One coefficient of the default model's linear term.</summary>
/// <param name="OfFloor">Whether it is part of ln B rather than of ln A.</param>
/// <param name="Kind">What kind of thing it multiplies.</param>
/// <param name="Basis">What it multiplies, unless it is an intercept.</param>
internal readonly record struct Coefficient(bool OfFloor, CoefficientKind Kind, BasisFunction Basis = default)
{
    /// <summary>Hinges along the flux and the signal-to-noise ratio: about one for each magnitude.</summary>
    private const int BrightnessKnots = 10;

    /// <summary>
    /// Hinges along any other feature, within <see cref="KnotRange"/> standard deviations of its mean.
    /// </summary>
    private const int FeatureKnots = 6;

    private const float KnotRange = 2.5f;

    /// <summary>The pairs grow as the square, so only this many features and bands take part in them.</summary>
    private const int MaxPaired = 16;

    public static Coefficient ScaleIntercept => new(OfFloor: false, CoefficientKind.Intercept);

    public static Coefficient FloorIntercept => new(OfFloor: true, CoefficientKind.Intercept);

    /// <summary>
    /// Its variance before any data. The scale could be anything, but floors lie within a factor of a few of 1%.
    /// </summary>
    public double PriorVariance => Math.Pow(PriorSpread, 2);

    /// <summary>
    /// The log odds against its being needed, which the evidence must overcome. Hundreds of extra terms are tried, so
    /// they must reach about 3.7σ. The floor rests on a few bright objects whose bands are not independent, so its
    /// slopes must reach about 3σ.
    /// </summary>
    public double LogOddsAgainst =>
        Kind switch
        {
            CoefficientKind.Extra => 5,
            CoefficientKind.Feature => OfFloor ? 2.5 : 1,
            _ => OfFloor ? 1 : 0.4,
        };

    private double PriorSpread =>
        Kind switch
        {
            CoefficientKind.Intercept => OfFloor ? 1 : 3,
            CoefficientKind.Band => OfFloor ? 0.3 : 0.15,
            CoefficientKind.Feature => OfFloor ? 0.3 : 0.1,
            _ => 0.4,
        };

    /// <summary>The intercept and the bands' offsets, of the scale and of the floor.</summary>
    public static IEnumerable<Coefficient> Plain(ModelSpec spec) =>
        MainEffects(spec).Where(coefficient => coefficient.Kind != CoefficientKind.Feature);

    /// <summary>The same, with a slope for each feature.</summary>
    public static IEnumerable<Coefficient> MainEffects(ModelSpec spec)
    {
        foreach (bool ofFloor in (bool[])[false, true])
        {
            yield return new(ofFloor, CoefficientKind.Intercept);
            for (int variable = 0; variable < spec.Features.Count + spec.Bands.Count; variable++)
            {
                CoefficientKind kind = variable < spec.Features.Count ? CoefficientKind.Feature : CoefficientKind.Band;
                yield return new(ofFloor, kind, new BasisFunction(variable));
            }
        }
    }

    /// <summary>The extra terms worth trying: products of pairs, and hinges.</summary>
    public static IEnumerable<Coefficient> Extras(ModelSpec spec)
    {
        int signal = ScaleAndFloorForm.SignalVariable(spec);
        int[] numeric = [.. Enumerable.Range(0, Math.Min(spec.Features.Count, MaxPaired)), signal];
        int[] bands = [.. Enumerable.Range(spec.Features.Count, Math.Min(spec.Bands.Count, MaxPaired))];

        List<BasisFunction> basis = [new(signal), .. Hinges(signal, 0, ScaleAndFloorForm.MaxSignal, BrightnessKnots)];
        foreach (int first in numeric)
        {
            IEnumerable<int> partners = numeric.Where(second => second >= first).Concat(bands);
            basis.AddRange(partners.Select(second => new BasisFunction(first, second)));
        }
        foreach ((int index, Feature feature) in spec.Features.Take(MaxPaired).Index())
        {
            float low = (feature.Low - feature.Mean) / feature.Spread;
            float high = (feature.High - feature.Mean) / feature.Spread;
            basis.AddRange(
                feature.Stretch == Stretch.Asinh
                    ? Hinges(index, low, high, BrightnessKnots)
                    : Hinges(index, Math.Max(low, -KnotRange), Math.Min(high, KnotRange), FeatureKnots)
            );
        }

        foreach (BasisFunction function in basis)
        {
            yield return new(OfFloor: false, CoefficientKind.Extra, function);
            yield return new(OfFloor: true, CoefficientKind.Extra, function);
        }
    }

    private static IEnumerable<BasisFunction> Hinges(int variable, float low, float high, int count) =>
        Enumerable
            .Range(1, count)
            .Select(k => new BasisFunction(variable, Knot: float.Lerp(low, high, k / (count + 1f))));
}

using UncleVal.Expressions;
using UncleVal.Models;
using UncleVal.Scaling;

namespace UncleVal.Fitting;

/// <summary>What a coefficient multiplies.</summary>
internal enum Role
{
    Intercept,
    Band,
    Feature,

    /// <summary>A product, a hinge or the signal-to-noise ratio.</summary>
    Extra,
}

/// <summary>One coefficient of the default model's linear term.</summary>
/// <param name="OfFloor">Whether it is part of ln B rather than of ln A.</param>
/// <param name="Role">What kind of thing it multiplies.</param>
/// <param name="Basis">What it multiplies, unless it is an intercept.</param>
internal readonly record struct Coefficient(bool OfFloor, Role Role, BasisFunction Basis = default)
{
    private const int BrightnessKnots = 10;
    private const float HighestSignal = 5.7f;

    /// <summary>
    /// Its standard deviation before any data: the scale could be anything, but floors lie within a factor of a few of
    /// 1%.
    /// </summary>
    public double PriorSpread =>
        Role switch
        {
            Role.Intercept => OfFloor ? 0.7 : 3,
            Role.Band => OfFloor ? 0.3 : 0.15,
            Role.Feature => OfFloor ? 0.3 : 0.1,
            _ => 0.4,
        };

    /// <summary>
    /// The log likelihood that it must gain to be kept. Hundreds of extra terms are tried, so they must reach about
    /// 3.7σ. The floor rests on a few bright objects whose bands are not independent, so its slopes must reach about
    /// 3σ.
    /// </summary>
    public double Price =>
        Role switch
        {
            Role.Extra => 5,
            Role.Feature => OfFloor ? 2.5 : 1,
            _ => OfFloor ? 1 : 0.4,
        };

    /// <summary>
    /// Whether it leaves the model a scale and a floor. A floor that may depend on the flux or the error can take any
    /// shape, and with few bright stars it takes the shape of their accidents.
    /// </summary>
    public bool IsPlain(ModelSpec spec) =>
        Role != Role.Extra
        && !(OfFloor && Role == Role.Feature && spec.Features[Basis.First].Column != LightCurveColumns.Extendedness);

    /// <summary>Whether it multiplies something made of the flux, the error or their ratio.</summary>
    public bool FollowsBrightness(ModelSpec spec)
    {
        bool IsBrightness(int? variable) =>
            variable == spec.Features.Count + spec.Bands.Count
            || (
                variable < spec.Features.Count
                && spec.Features[variable.Value].Column
                    is LightCurveColumns.Flux
                        or LightCurveColumns.ScienceFlux
                        or LightCurveColumns.FluxErr
            );
        return Role != Role.Intercept && (IsBrightness(Basis.First) || IsBrightness(Basis.Second));
    }

    /// <summary>The coefficients that a model has, and their values.</summary>
    public static Dictionary<Coefficient, double> Read(Model model)
    {
        Dictionary<Coefficient, double> values = [];
        foreach ((Coefficient coefficient, float[] parameter, int index) in Places(model))
            values[coefficient] = parameter[index];
        return values;
    }

    /// <summary>The model with this linear term. A coefficient that is not given is zero.</summary>
    public static Model Write(Model model, IReadOnlyDictionary<Coefficient, double> values)
    {
        BasisFunction[] extra =
        [
            .. values
                .Where(entry => entry is { Key.Role: Role.Extra, Value: not 0 })
                .Select(entry => entry.Key.Basis)
                .Distinct(),
        ];
        IEnumerable<Parameter> parameters = model
            .Parameters.All.Where(parameter => parameter.Name != ScaleAndFloorForm.ExtraSlopes)
            .Select(parameter => parameter with { Values = [.. parameter.Values] })
            .Concat(
                extra.Length > 0 ? [new Parameter(ScaleAndFloorForm.ExtraSlopes, 2, new float[2 * extra.Length])] : []
            );
        var written = new Model(
            model.Spec with
            {
                ExtraBasis = extra,
                OutputRanges = [],
            },
            new ParameterSet(parameters)
        );
        foreach ((Coefficient coefficient, float[] parameter, int index) in Places(written))
            parameter[index] = (float)values.GetValueOrDefault(coefficient);
        return written;
    }

    /// <summary>
    /// The extra terms worth trying: products of pairs, and hinges, which lie closest along the two measures of
    /// brightness.
    /// </summary>
    public static IEnumerable<Coefficient> Candidates(ModelSpec spec)
    {
        // The pairs grow as the square, so only the first features and bands take part.
        const int MostPaired = 16;
        int features = spec.Features.Count,
            signal = features + spec.Bands.Count;
        int[] numeric = [.. Enumerable.Range(0, Math.Min(features, MostPaired)), signal];
        int[] bands = [.. Enumerable.Range(features, Math.Min(spec.Bands.Count, MostPaired))];
        List<BasisFunction> basis = [new(signal), .. Hinges(signal, 0, HighestSignal, BrightnessKnots)];
        foreach (int first in numeric)
        {
            basis.AddRange(
                numeric
                    .Where(second => second >= first)
                    .Concat(bands)
                    .Select(second => new BasisFunction(first, second))
            );
        }

        foreach ((int index, Feature feature) in spec.Features.Take(MostPaired).Index())
        {
            float low = (feature.Low - feature.Mean) / feature.Spread,
                high = (feature.High - feature.Mean) / feature.Spread;
            basis.AddRange(
                feature.Stretch == Stretch.Asinh
                    ? Hinges(index, low, high, BrightnessKnots)
                    : Hinges(index, Math.Max(low, -2.5f), Math.Min(high, 2.5f), 6)
            );
        }
        return basis.SelectMany(function =>
            new Coefficient[] { new(false, Role.Extra, function), new(true, Role.Extra, function) }
        );
    }

    private static IEnumerable<BasisFunction> Hinges(int variable, float low, float high, int count) =>
        Enumerable
            .Range(1, count)
            .Select(k => new BasisFunction(variable, Knot: low + ((high - low) * k / (count + 1))));

    private static IEnumerable<(Coefficient, float[], int)> Places(Model model)
    {
        ModelSpec spec = model.Spec;
        int width = spec.Features.Count + spec.Bands.Count;
        for (int row = 0; row < 2; row++)
        {
            yield return (new(row == 1, Role.Intercept), model.Parameters[ScaleAndFloorForm.Intercepts].Values, row);
            for (int j = 0; j < width; j++)
            {
                yield return (
                    new(row == 1, j < spec.Features.Count ? Role.Feature : Role.Band, new(j)),
                    model.Parameters[ScaleAndFloorForm.Slopes].Values,
                    (row * width) + j
                );
            }
            for (int j = 0; j < spec.ExtraBasis.Count; j++)
            {
                yield return (
                    new(row == 1, Role.Extra, spec.ExtraBasis[j]),
                    model.Parameters[ScaleAndFloorForm.ExtraSlopes].Values,
                    (row * spec.ExtraBasis.Count) + j
                );
            }
        }
    }
}

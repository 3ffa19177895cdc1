using UncleVal.Expressions;
using UncleVal.Models;

namespace UncleVal.Fitting;

/// <summary>
/// The linear part of the default model's ln A and ln B. Without a floor's coefficient there is no floor.
/// </summary>
/// <param name="Coefficients">Those that it has.</param>
/// <param name="Values">The value of each.</param>
internal sealed record LinearTerm(Coefficient[] Coefficients, double[] Values)
{
    /// <summary>The floor's intercept in a model that has none. It makes B about 10⁻¹¹.</summary>
    private const float NoFloor = -20;

    /// <summary>A stored intercept below this, a floor under a micromagnitude, means that there is none.</summary>
    private const float LowestFloor = -10;

    /// <summary>u = 1.</summary>
    public static LinearTerm Unity { get; } = new([Coefficient.ScaleIntercept], [0]);

    public bool HasFloor => Coefficients.Contains(Coefficient.FloorIntercept);

    public double this[Coefficient coefficient] =>
        Array.IndexOf(Coefficients, coefficient) is >= 0 and int index ? Values[index] : 0;

    /// <summary>
    /// The linear term of a model of <see cref="ScaleAndFloorForm"/>, less the coefficients that are zero.
    /// </summary>
    public static LinearTerm Of(Model model)
    {
        Place[] places = [.. Places(model).Where(place => place.Value != 0 || place.IsIntercept)];
        var term = new LinearTerm([.. places.Select(p => p.Coefficient)], [.. places.Select(p => (double)p.Value)]);
        return term[Coefficient.FloorIntercept] < LowestFloor ? term.WithoutFloor() : term;
    }

    /// <summary>A term of these coefficients, each with its value in this one.</summary>
    public LinearTerm With(IEnumerable<Coefficient> coefficients)
    {
        Coefficient[] distinct = [.. coefficients.Distinct()];
        return new LinearTerm(distinct, Array.ConvertAll(distinct, coefficient => this[coefficient]));
    }

    public LinearTerm WithoutFloor() => With(Coefficients.Where(coefficient => !coefficient.OfFloor));

    /// <summary>The term whose u is this one's times the exponential of a sum of basis functions.</summary>
    /// <param name="change">Coefficients of the scale. Each is added to the floor's as well.</param>
    public LinearTerm Times(LinearTerm change)
    {
        IEnumerable<Coefficient> ofFloor = change.Coefficients.Select(c => c with { OfFloor = true });
        LinearTerm sum = With(Coefficients.Concat(change.Coefficients).Concat(HasFloor ? ofFloor : []));
        for (int j = 0; j < sum.Values.Length; j++)
            sum.Values[j] += change[sum.Coefficients[j] with { OfFloor = false }];
        return sum;
    }

    /// <summary>A copy of a model, with its network if it has one, and with this linear term.</summary>
    public Model ApplyTo(Model model)
    {
        IEnumerable<Coefficient> extras = Coefficients.Where(c => c.Kind == CoefficientKind.Extra && this[c] != 0);
        BasisFunction[] extraBasis = [.. extras.Select(coefficient => coefficient.Basis).Distinct()];
        List<Parameter> parameters =
        [
            .. model
                .Parameters.All.Where(parameter => parameter.Name != ScaleAndFloorForm.ExtraSlopes)
                .Select(parameter => parameter with { Values = [.. parameter.Values] }),
        ];
        if (extraBasis.Length > 0)
            parameters.Add(new Parameter(ScaleAndFloorForm.ExtraSlopes, 2, new float[2 * extraBasis.Length]));

        var copy = new Model(model.Spec with { ExtraBasis = extraBasis, OutputRanges = [] }, new(parameters));
        foreach (Place place in Places(copy))
        {
            bool isAbsentFloor = place.Coefficient == Coefficient.FloorIntercept && !HasFloor;
            place.Parameter[place.Index] = isAbsentFloor ? NoFloor : (float)this[place.Coefficient];
        }
        return copy;
    }

    private static IEnumerable<Place> Places(Model model)
    {
        ModelSpec spec = model.Spec;
        float[] intercepts = model.Parameters[ScaleAndFloorForm.Intercepts].Values;
        float[] slopes = model.Parameters[ScaleAndFloorForm.Slopes].Values;
        foreach (Coefficient coefficient in Coefficient.MainEffects(spec))
        {
            int row = coefficient.OfFloor ? 1 : 0;
            yield return coefficient.Kind == CoefficientKind.Intercept
                ? new Place(coefficient, intercepts, row)
                : new Place(coefficient, slopes, (row * slopes.Length / 2) + coefficient.Basis.First);
        }
        foreach ((int j, BasisFunction basis) in spec.ExtraBasis.Index())
        {
            float[] extras = model.Parameters[ScaleAndFloorForm.ExtraSlopes].Values;
            yield return new Place(new(OfFloor: false, CoefficientKind.Extra, basis), extras, j);
            yield return new Place(new(OfFloor: true, CoefficientKind.Extra, basis), extras, spec.ExtraBasis.Count + j);
        }
    }

    /// <summary>Where a model keeps a coefficient's value.</summary>
    private readonly record struct Place(Coefficient Coefficient, float[] Parameter, int Index)
    {
        public float Value => Parameter[Index];

        public bool IsIntercept => Coefficient.Kind == CoefficientKind.Intercept;
    }
}

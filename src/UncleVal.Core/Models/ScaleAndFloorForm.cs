using UncleVal.Expressions;
using UncleVal.Photometry;

namespace UncleVal.Models;

/// <summary>
/// u = √(A² + (B·max(F, 0)/err)²). ln A and ln B are a linear term plus a network, and start from A = 1 and B = 0.01.
/// The linear term takes the features, the bands, and whichever of their products and hinges the fit found to matter.
/// Features are held inside their training range, and so are A and B themselves.
/// </summary>
internal sealed class ScaleAndFloorForm : ModelForm
{
    /// <summary>
    /// The parameters of the linear term. In each, row 0 is for ln A and row 1 for ln(B / <see cref="InitialFloor"/>).
    /// </summary>
    public const string Slopes = "linear.weight";
    public const string Intercepts = "linear.bias";
    public const string ExtraSlopes = "linear.extra";

    public const double InitialFloor = 0.01;

    /// <summary>The largest value of the <see cref="SignalVariable"/>, which it takes at a ratio of 3,000.</summary>
    public const float MaxSignal = 5.7f;

    public override IReadOnlyList<int> HiddenSizes => [24, 16];

    public override bool UsesFeatures => true;

    public override double LearningRate => 0.015;

    /// <summary>
    /// The place among the <see cref="Variables"/> of the one that follows the signal-to-noise ratio.
    /// </summary>
    public static int SignalVariable(ModelSpec spec) => spec.Features.Count + spec.Bands.Count;

    /// <summary>
    /// The standardised features, the band indicators, and ½·ln(1 + (S/10)²) for the signal-to-noise ratio S.
    /// </summary>
    public static Expr Variables(ModelInputs x)
    {
        Expr signal = FloorToNoise(x).Clamp(0, 3000 * InitialFloor) * (0.1 / InitialFloor);
        return Expr.Concat(x.Standardized, signal.MultiplyAdd(signal, 1).Log() * 0.5);
    }

    /// <summary>The network's part of ln A and ln B, or null without hidden layers.</summary>
    public static Expr? Network(ModelInputs x, ParameterSet parameters)
    {
        Expr hidden = x.Standardized;
        foreach ((int layer, int size) in x.Spec.HiddenSizes.Index())
            hidden = parameters.Dense($"hidden{layer}", hidden, size, gain: 4, hardswish: true).Dropout(x.Spec.Dropout);

        // Adam moves every weight at much the same rate, and the scale varies less than the floor does.
        return x.Spec.HiddenSizes.Count == 0
            ? null
            : parameters.Dense("output", hidden, 2, gain: 0) * Expr.Constant([0.1f, 0.3f]);
    }

    /// <summary>The same model, sharing its values, in which training moves only the network.</summary>
    public static Model WithLinearTermFrozen(Model model) =>
        new(
            model.Spec,
            new ParameterSet(
                model.Parameters.All.Select(p => p with { IsFrozen = p.Name is Slopes or Intercepts or ExtraSlopes })
            )
        );

    /// <summary>B·max(F, 0)/err at the initial floor.</summary>
    public static Expr FloorToNoise(ModelInputs x) => x.ScienceFlux.Max(0) * InitialFloor / x.Err;

    /// <summary>ln A and ln(B / <see cref="InitialFloor"/>), before they are held to their range.</summary>
    public static Expr Logarithms(ModelInputs x, ParameterSet parameters)
    {
        Expr sum = x.Standardized.Dense(
            parameters.Declare(Slopes, 2, x.Standardized.Width, _ => 0),
            parameters.Declare(Intercepts, 2, 1, _ => 0)
        );
        if (x.Spec.ExtraBasis.Count > 0)
        {
            Expr variables = Variables(x);
            Expr extra = Expr.Concat([.. x.Spec.ExtraBasis.Select(basis => basis.Of(variables))]);
            sum += extra.Dense(parameters.Declare(ExtraSlopes, 2, extra.Width, _ => 0));
        }
        return Network(x, parameters) is { } network ? sum + network : sum;
    }

    public override ModelFormula Build(ModelInputs x, ParameterSet parameters)
    {
        Expr logarithms = Logarithms(x, parameters);
        if (x.Spec.OutputRanges is [var lowScale, var highScale, var lowFloor, var highFloor])
            logarithms = logarithms.Clamp(Expr.Constant([lowScale, lowFloor]), Expr.Constant([highScale, highFloor]));

        Expr factors = logarithms.Exp();
        Expr scale = factors[0];
        Expr floor = factors[1];
        return new ModelFormula(
            scale.Hypot(floor * FloorToNoise(x)),
            [
                new("scale", "", scale),
                new("floor", "mag", floor * (InitialFloor * Magnitudes.PerRelativeFlux), MattersWhenBright: true),
            ]
        );
    }
}

using UncleVal.Expressions;
using UncleVal.Photometry;

namespace UncleVal.Models;

/// <summary>
/// u = √(A² + (B·max(F, 0)/err)²). ln A and ln B are a linear term plus a network, and start from A = 1 and B = 0.01.
/// Both see features held inside their training range, so outside it A and B stay as they were at its edge.
/// </summary>
internal sealed class ScaleAndFloorForm : ModelForm
{
    /// <summary>The layer that holds the linear term: row 0 is ln A and row 1 is ln(B / <see cref="InitialFloor"/>).</summary>
    public const string Linear = "linear";

    public const double InitialFloor = 0.01;

    public override IReadOnlyList<int> HiddenSizes => [32, 24];

    public override bool UsesFeatures => true;

    public override double LearningRate => 0.01;

    /// <summary>The network's part of ln A and ln B, or null without hidden layers.</summary>
    public static Expr? Network(ModelInputs x, ParameterSet parameters)
    {
        Expr hidden = x.Standardized;
        foreach ((int layer, int size) in x.Spec.HiddenSizes.Index())
            hidden = parameters.Dense($"hidden{layer}", hidden, size, gain: 2, hardswish: true).Dropout(x.Spec.Dropout);

        // Adam moves every weight at much the same rate, and the corrections wanted are tenths.
        return x.Spec.HiddenSizes.Count == 0 ? null : parameters.Dense("output", hidden, 2, gain: 0) * 0.1;
    }

    /// <summary>B·max(F, 0)/err at the initial floor.</summary>
    public static Expr FloorToNoise(ModelInputs x) => x.ScienceFlux.Max(0) * InitialFloor / x.Err;

    public override ModelFormula Build(ModelInputs x, ParameterSet parameters)
    {
        Expr linear = parameters.Dense(Linear, x.Standardized, 2, gain: 0);
        Expr factors = (Network(x, parameters) is { } network ? linear + network : linear).Exp(), scale = factors[0], floor = factors[1];
        return new ModelFormula(
            scale.Hypot(floor * FloorToNoise(x)),
            [new("scale", "", scale), new("floor", "mag", floor * (InitialFloor * Magnitudes.PerRelativeFlux), MattersWhenBright: true)]);
    }
}

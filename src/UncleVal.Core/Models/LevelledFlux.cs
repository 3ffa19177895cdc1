using UncleVal.Expressions;

namespace UncleVal.Models;

/// <summary>
/// Feff = cut·(1 + softplus(x/cut − 1)): the flux far above the cut, and the cut far below it. Each band learns its
/// cut.
/// </summary>
internal sealed record LevelledFlux(Expr Value, ModelTerm Cut)
{
    public static LevelledFlux Of(ModelInputs x, ParameterSet parameters)
    {
        Expr cut = ModelForm.PerBand(x, parameters, "lnFluxCutRatio", 0).Exp() * x.Spec.FluxCut;
        return new(
            cut * (((Expr.Input(LightCurveColumns.Flux) / cut) - 1).Softplus() + 1),
            new ModelTerm("flux cut", "nJy", cut)
        );
    }
}

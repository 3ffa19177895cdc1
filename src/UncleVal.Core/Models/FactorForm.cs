using UncleVal.Expressions;

namespace UncleVal.Models;

/// <summary>u = exp(−o[0]), and s = o[1] with a flux shift.</summary>
internal sealed class FactorForm(Regressor regressor) : RegressorForm(regressor)
{
    public override bool CanShiftFlux => true;

    public override ModelFormula Build(ModelInputs x, ParameterSet parameters)
    {
        Expr outputs = Outputs(x, parameters, x.Spec.FluxShift ? 2 : 1);
        Expr u = (0 - outputs[0]).Exp();
        Expr? shift = x.Spec.FluxShift ? outputs[1] : null;
        List<ModelTerm> terms = [new("u", "", u)];
        if (UsesFeatures)
            terms.Add(new("bright u", "", u, MattersWhenBright: true));
        if (shift is not null)
            terms.Add(new("s", "", shift));
        return new ModelFormula(u, terms, shift);
    }
}

using UncleVal.Expressions;
using UncleVal.Scaling;

namespace UncleVal.Models;

/// <summary>
/// u = |c00 + c10·e + c01·f + c20·e² + c11·e·f + c02·f²| in each band, for the scaled error e and the scaled Feff f.
/// </summary>
internal sealed class PolynomialForm : ModelForm
{
    private static readonly string[] Names = ["c00", "c10", "c01", "c20", "c11", "c02"];

    public override double LearningRate => 0.1;

    public override ModelFormula Build(ModelInputs x, ParameterSet parameters)
    {
        Expr c = PerBand(x, parameters, "coefficients", 1, 0, 0, 0, 0, 0);
        var flux = LevelledFlux.Of(x, parameters);
        Expr e = Feature.Classic(LightCurveColumns.FluxErr)!.Scale(x.Err);
        Expr f = Feature.Classic(LightCurveColumns.Flux)!.Scale(flux.Value);
        Expr sum = c[0] + (e * (c[1] + (c[3] * e) + (c[4] * f))) + (f * (c[2] + (c[5] * f)));
        return new ModelFormula(sum.Abs(), [.. Names.Select((name, i) => new ModelTerm(name, "", c[i])), flux.Cut]);
    }
}

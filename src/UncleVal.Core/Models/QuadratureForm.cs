using UncleVal.Expressions;

namespace UncleVal.Models;

/// <summary>
/// u = √((u0·err)² + (b·Feff)² + a0²)/err, with the logarithms of u0, b and a0 learned for each band.
/// </summary>
internal sealed class QuadratureForm : ModelForm
{
    /// <summary>In nJy: small beside Rubin's errors, yet near enough for a few hundred steps to reach them.</summary>
    private const double InitialA0 = 20;

    public override double LearningRate => 0.05;

    public override ModelFormula Build(ModelInputs x, ParameterSet parameters)
    {
        Expr c = PerBand(x, parameters, "lnCoefficients", 0, -5, Math.Log(InitialA0)).Exp();
        Expr u0 = c[0];
        Expr b = c[1];
        Expr a0 = c[2];
        var flux = LevelledFlux.Of(x, parameters);
        return new ModelFormula(
            u0.Hypot((b * flux.Value).Hypot(a0) / x.Err),
            [new("u0", "", u0), new("b", "", b), new("a0", "nJy", a0), flux.Cut]
        );
    }
}

using UncleVal.Expressions;
using UncleVal.Photometry;

namespace UncleVal.Models;

/// <summary>u = hypot(magErr, floor)/magErr, with magErr taken at max(F, F(30)) and floor = 0.01·(1 + o) mag.</summary>
internal sealed class MagnitudeFloorForm(Regressor regressor) : RegressorForm(regressor)
{
    private const double InitialFloor = 0.01;
    private const double FaintestMagnitude = 30;

    public override ModelFormula Build(ModelInputs x, ParameterSet parameters)
    {
        Expr floor = Outputs(x, parameters, 1).MultiplyAdd(InitialFloor, InitialFloor);
        Expr perMagErr = x.ScienceFlux.Max(Magnitudes.ToFlux(FaintestMagnitude)) / (x.Err * Magnitudes.PerRelativeFlux);
        return new ModelFormula(
            (floor * perMagErr).Hypot(1),
            [new("floor", "mag", floor.Abs(), MattersWhenBright: true)]
        );
    }
}

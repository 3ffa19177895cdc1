using UncleVal.Expressions;

namespace UncleVal.Models;

/// <summary>What the outputs of a <see cref="RegressorForm"/> depend on.</summary>
internal enum Regressor
{
    Constant,
    PerBand,
    Linear,
    Mlp,
}

/// <summary>A formula around a regression on the scaled features.</summary>
internal abstract class RegressorForm(Regressor regressor) : ModelForm
{
    public override IReadOnlyList<int>? HiddenSizes => regressor == Regressor.Mlp ? [300, 300, 400] : null;

    public override bool UsesFeatures => regressor is Regressor.Linear or Regressor.Mlp;

    public override double LearningRate => regressor == Regressor.Mlp ? 0.003 : 0.05;

    /// <summary>The regression's outputs, which start at zero. Hidden layers start as PyTorch's do.</summary>
    protected Expr Outputs(ModelInputs x, ParameterSet parameters, int count)
    {
        if (regressor == Regressor.Constant)
            return Expr.Of(parameters.Declare("output", 1, count, _ => 0));
        if (regressor == Regressor.PerBand)
            return PerBand(x, parameters, "output", new double[count]);

        Expr hidden = x.Scaled;
        foreach ((int layer, int size) in x.Spec.HiddenSizes.Index())
            hidden = parameters.Dense($"hidden{layer}", hidden, size).Gelu().Dropout(x.Spec.Dropout);
        return parameters.Dense("output", hidden, count, gain: 0);
    }
}

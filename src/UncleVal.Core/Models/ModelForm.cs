using UncleVal.Expressions;

namespace UncleVal.Models;

/// <summary>A family of models. To add one, derive from this class and list it in <see cref="ModelType"/>.</summary>
internal abstract class ModelForm
{
    /// <summary>The widths of the hidden layers unless the user sets them. Null for a form that has none.</summary>
    public virtual IReadOnlyList<int>? HiddenSizes => null;

    /// <summary>Whether the formula reads <see cref="ModelInputs.Scaled"/>.</summary>
    public virtual bool UsesFeatures => false;

    /// <summary>Whether the form honours <see cref="ModelSpec.FluxShift"/>.</summary>
    public virtual bool CanShiftFlux => false;

    /// <summary>Adam's rate unless the user sets it.</summary>
    public virtual double LearningRate => 0.02;

    public static ModelForm Of(ModelType type) => ImplementedByAttribute.Create<ModelForm>(type);

    /// <summary>
    /// Declares coefficients that each band has its own values of, and gives those of the measurement's band.
    /// </summary>
    public static Expr PerBand(ModelInputs x, ParameterSet parameters, string name, params double[] initial) =>
        x.Bands.Dense(parameters.Declare(name, initial.Length, x.Bands.Width, row => initial[row]));

    /// <summary>Writes the formula, declaring the parameters that it needs.</summary>
    public abstract ModelFormula Build(ModelInputs x, ParameterSet parameters);
}

/// <summary>A model's outputs.</summary>
/// <param name="U">The factor on the reported error.</param>
/// <param name="Terms">The parts that mean something physically.</param>
/// <param name="Shift">The flux shift s, for a model that has one.</param>
internal sealed record ModelFormula(Expr U, IReadOnlyList<ModelTerm> Terms, Expr? Shift = null);

/// <summary>A quantity that is reported as its median over each band's training measurements.</summary>
/// <param name="Name">What to call it.</param>
/// <param name="Unit">Its unit, empty for a pure number.</param>
/// <param name="Value">The quantity.</param>
/// <param name="MattersWhenBright">
/// Whether only the brightest measurements constrain it, and so should give its median.
/// </param>
internal sealed record ModelTerm(string Name, string Unit, Expr Value, bool MattersWhenBright = false);

using System.Numerics;

namespace UncleVal.Periods;

/// <summary>
/// A measurement's variance about a model: the square of its error times a scale, plus a jitter. The scale is below 1
/// only where the errors prove too large, and there is no jitter then.
/// </summary>
internal readonly record struct Misfit(double Scale, double Jitter)
{
    public double Variance(double errorSquared) => (errorSquared * Scale) + Jitter;

    public Vector<double> Variance(Vector<double> errorSquared) => (errorSquared * Scale) + new Vector<double>(Jitter);

    public bool IsNear(Misfit other) =>
        Math.Abs(Scale - other.Scale) <= 0.1 * Scale && Math.Abs(Jitter - other.Jitter) <= 0.1 * Jitter;
}

/// <summary>A fitted model, and how well the data support it.</summary>
/// <param name="Model">The model, at its best parameters.</param>
/// <param name="LogLikelihood">ln of the likelihood there.</param>
/// <param name="LogEvidence">ln of the likelihood's integral over the prior, around this peak.</param>
/// <param name="Misfit">The scatter that the model leaves.</param>
/// <param name="FrequencyErr">The frequency's standard error.</param>
internal sealed record Fold(
    FoldModel Model,
    double LogLikelihood,
    double LogEvidence,
    Misfit Misfit,
    double FrequencyErr
)
{
    public double Frequency => Model.Frequency;
}

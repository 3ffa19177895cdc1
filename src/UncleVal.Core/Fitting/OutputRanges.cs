using UncleVal.Models;

namespace UncleVal.Fitting;

/// <summary>
/// Bounds the default model's A and B, so that features that are each in range but never met together still give a
/// sensible u.
/// </summary>
internal static class OutputRanges
{
    /// <summary>How far ln A and ln B may go beyond the values that they took in training.</summary>
    private const float Margin = 0.1f;

    public static Model Apply(Model model, CurveSet curves)
    {
        float[][] logs = curves.Evaluate(ScaleAndFloorForm.Logarithms(model.Inputs, model.Parameters));
        return new Model(
            model.Spec with
            {
                OutputRanges = [.. logs.SelectMany(log => new[] { log.Min() - Margin, log.Max() + Margin })],
            },
            model.Parameters
        );
    }
}

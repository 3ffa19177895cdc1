using UncleVal;
using UncleVal.Applicability;

namespace Microsoft.ML;

/// <summary>Tells whether a model suits a catalog.</summary>
public static class UncleValApplicabilityExtensions
{
    /// <summary>
    /// Compares a small sample of some light curves with the survey, the camera and the values that a model was trained
    /// on. Scoring a catalog and evaluating do so by themselves; call this before a plain <c>Transform</c>.
    /// </summary>
    /// <param name="ml">The context.</param>
    /// <param name="curves">Light curves or single measurements, as the model would be given them.</param>
    /// <param name="model">A pipeline. Only its stages from <c>UncleCalibrate</c> record their training data.</param>
    /// <returns>Nothing for data like the training data, or like any part of it.</returns>
    /// <exception cref="UncleValException">A column is missing or has the wrong type.</exception>
    /// <include file="../Examples/FindMismatches.xml" path="example"/>
    public static IReadOnlyList<ModelMismatch> FindMismatches(this MLContext ml, IDataView curves, ITransformer model)
    {
        ArgumentNullException.ThrowIfNull(ml);
        ArgumentNullException.ThrowIfNull(curves);
        ArgumentNullException.ThrowIfNull(model);
        model.GetOutputSchema(curves.Schema);
        return ApplicabilityCheck.Find(model, curves, cluster: null);
    }
}

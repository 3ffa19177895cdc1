using System.Reflection;
using Microsoft.ML;
using UncleVal.Rows;

namespace UncleVal.Evaluation;

/// <summary>
/// Recognises the data sets that were set apart from training, by the views that they were made from.
/// </summary>
internal static class HeldOutViews
{
    /// <summary>
    /// Whether the rows come from the validation or test set of <c>SplitByObject</c>, or from a test set of ML.NET's
    /// <c>TrainTestSplit</c> or <c>CrossValidationSplit</c>.
    /// </summary>
    public static bool IsHeldOut(IDataView data)
    {
        for (IDataView? view = data; view is not null; view = SourceOf(view))
        {
            if (view is FilteredView { IsHeldOut: true } || IsMLNetTestSet(view))
                return true;
        }
        return false;
    }

    /// <summary>ML.NET's transforms have a property of this name too, though their types are not public.</summary>
    private static IDataView? SourceOf(IDataView view) =>
        view.GetType()
            .GetProperties()
            .FirstOrDefault(property => property.Name == nameof(DerivedView.Source))
            ?.GetValue(view) as IDataView;

    /// <summary>
    /// ML.NET adds a column of random numbers, and its test set is a range of that column, of which the training set is
    /// the complement. If a later version does otherwise this is false, and the evaluation says what it passed over.
    /// </summary>
    private static bool IsMLNetTestSet(IDataView view)
    {
        Type type = view.GetType();
        object? Field(string name) =>
            type.GetField(name, BindingFlags.Instance | BindingFlags.NonPublic)?.GetValue(view);
        return type.FullName == "Microsoft.ML.Transforms.RangeFilter"
            && Field("_complement") is false
            && Field("_index") is int column
            && view.Schema[column].Name.Contains("SplitColumn", StringComparison.Ordinal);
    }
}

using UncleVal;
using UncleVal.Rows;
using UncleVal.Splits;

namespace Microsoft.ML;

/// <summary>
/// UncleVal's row filters on <c>ml.Data</c>. Like ML.NET's own, they are lazy and are not part of a saved model.
/// </summary>
public static class UncleValFilterExtensions
{
    /// <summary>Keeps the light curves that do not vary.</summary>
    /// <param name="catalog"><c>ml.Data</c>.</param>
    /// <param name="data">Light curves.</param>
    /// <param name="columnName">
    /// The Boolean column from <c>DetectVariability</c>. If it is left at its default and the data lacks it, the
    /// default detector is fitted to the data first, which reads the data once, and the column is added.
    /// </param>
    /// <exception cref="UncleValException">A column is missing or has the wrong type.</exception>
    /// <include file="../Examples/FilterVariableStars.xml" path="example"/>
    public static IDataView FilterVariableStars(
        this DataOperationsCatalog catalog,
        IDataView data,
        string columnName = LightCurveColumns.IsVariable
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        if (columnName == LightCurveColumns.IsVariable && !data.Schema.Has(columnName))
            data = new DetectVariabilityEstimator(new DetectVariabilityOptions()).Fit(data).Transform(data);

        DataViewSchema.Column column = data.Schema.Flag(columnName);
        return new FilteredView(data, column, row =>
        {
            ValueGetter<bool> get = row.GetGetter<bool>(column);
            bool varies = false;
            return () =>
            {
                get(ref varies);
                return !varies;
            };
        });
    }

    /// <summary>
    /// Splits rows by a hash of the object's id, exactly as <c>UncleCalibrate</c> does. <c>EvaluateCalibration</c>
    /// takes the validation set or the test set whole.
    /// </summary>
    /// <param name="catalog"><c>ml.Data</c>.</param>
    /// <param name="data">Any rows with an object id.</param>
    /// <param name="boundaries">Where the splits meet. Null gives 75%, 10% and 15% of the objects.</param>
    /// <param name="objectIdColumnName">The id: an integer or text.</param>
    /// <exception cref="UncleValException">The id column is missing or has the wrong type.</exception>
    /// <include file="../Examples/SplitByObject.xml" path="example"/>
    public static (IDataView TrainSet, IDataView ValidationSet, IDataView TestSet) SplitByObject(
        this DataOperationsCatalog catalog,
        IDataView data,
        SplitBoundaries? boundaries = null,
        string objectIdColumnName = LightCurveColumns.ObjectId
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        DataViewSchema.Column column = data.Schema.Label(objectIdColumnName);
        boundaries ??= new SplitBoundaries();
        return (Only(DataSplit.Train), Only(DataSplit.Validation), Only(DataSplit.Test));

        FilteredView Only(DataSplit split) =>
            new(data, column, row => IsIn(split, row)) { IsHeldOut = split != DataSplit.Train };

        Func<bool> IsIn(DataSplit split, DataViewRow row)
        {
            Func<ObjectKey> id = LabelReaders.ObjectId(row, column);
            return () => boundaries.SplitOf(id()) == split;
        }
    }
}

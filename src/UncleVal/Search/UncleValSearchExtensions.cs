using UncleVal;
using UncleVal.Rows.Objects;
using UncleVal.Search;

namespace Microsoft.ML;

/// <summary>The search for variable stars on <see cref="MLContext"/>.</summary>
public static class UncleValSearchExtensions
{
    /// <summary>
    /// Says which objects vary, and how, by comparing models of each one's curve. It learns what constant stars look
    /// like from the catalog's quiet majority, and works without one too, down to a single curve. It streams the light
    /// curves, keeps about 500 bytes for each object, and needs no libtorch.
    /// </summary>
    /// <param name="ml">The context, whose log receives warnings.</param>
    /// <param name="curves">Light curves, as from <c>LoadLightCurves</c>. An object's rows may lie anywhere.</param>
    /// <param name="model">
    /// A fitted calibration or detrending, or null to detrend and calibrate these curves first. With a
    /// <see cref="VariableTable.Model"/>, nothing is learned and each object is judged by itself.
    /// </param>
    /// <param name="options">Null for a false discovery rate of 1%.</param>
    /// <param name="progress">Told how far the work has come.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="UncleValException">A column is missing, or has the wrong type.</exception>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    /// <include file="../Examples/FindVariables.xml" path="example"/>
    public static VariableTable FindVariables(
        this MLContext ml,
        IDataView curves,
        ITransformer? model = null,
        VariableSearchOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(ml);
        ArgumentNullException.ThrowIfNull(curves);
        options = (options ?? new VariableSearchOptions()).Checked();
        return new VariableSearch(ml, options, progress, cancellationToken).Run(curves, model);
    }

    /// <summary>
    /// Adds a vector of named features of each object's curve, of fixed length and never NaN, which ML.NET's trainers
    /// take as it is. It takes each row for one object, so pass a catalog of several bands through <see
    /// cref="JoinBands"/> first.
    /// </summary>
    /// <param name="catalog"><c>ml.Transforms</c>.</param>
    /// <param name="outputColumnName">The column to add.</param>
    /// <param name="findsPeriods">
    /// Whether to search for a period, which takes most of the time. If not, its features are 0.
    /// </param>
    /// <param name="inputColumns">Null for the standard names.</param>
    /// <include file="../Examples/FeaturizeLightCurves.xml" path="example"/>
    public static FeaturizeLightCurvesEstimator FeaturizeLightCurves(
        this TransformsCatalog catalog,
        string outputColumnName = LightCurveColumns.Features,
        bool findsPeriods = true,
        InputColumnNames? inputColumns = null
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentException.ThrowIfNullOrWhiteSpace(outputColumnName);
        return new(outputColumnName, findsPeriods, inputColumns ?? new InputColumnNames());
    }

    /// <summary>
    /// One row for each object, from its adjacent rows, which is how <c>LoadLightCurves</c> gives them. Vectors are
    /// laid end to end, and the band becomes a vector of text. A single value is that of the object's first row.
    /// </summary>
    /// <param name="catalog"><c>ml.Data</c>.</param>
    /// <param name="curves">
    /// Light curves. Detrend or calibrate them first, since that works on one band at a time.
    /// </param>
    /// <param name="columns">Null for the standard names.</param>
    /// <exception cref="UncleValException">A column is missing or has the wrong type.</exception>
    /// <include file="../Examples/FindVariablesStage.xml" path="example"/>
    public static IDataView JoinBands(
        this DataOperationsCatalog catalog,
        IDataView curves,
        InputColumnNames? columns = null
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(curves);
        return new JoinedBandsView(curves, columns ?? new InputColumnNames());
    }
}

using UncleVal;
using UncleVal.Rows;
using UncleVal.Search;

namespace Microsoft.ML;

/// <summary>The search for variable stars on <see cref="MLContext"/>.</summary>
public static class UncleValSearchExtensions
{
    /// <summary>
    /// Tests every object for variability, against the catalog's own quiet majority. It streams the light curves, keeps
    /// about 300 bytes for each object, and needs no libtorch.
    /// </summary>
    /// <param name="ml">The context, whose log receives warnings.</param>
    /// <param name="curves">Light curves, as from <c>LoadLightCurves</c>. An object's rows may lie anywhere.</param>
    /// <param name="model">
    /// A fitted calibration or detrending, or null to detrend and calibrate these curves first.
    /// </param>
    /// <param name="options">Null for a false discovery rate of 1%.</param>
    /// <param name="progress">Told how far the work has come.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="UncleValException">
    /// A column is missing, or there is no model and most of the objects vary.
    /// </exception>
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
        var vetter = new Vetter(curves, options, new CurveScan("Vetting the candidates", progress, cancellationToken));
        options.JoinedIds = vetter.JoinedIds;
        return vetter.Vet(new VariableSearch(ml, options, progress, cancellationToken).Run(curves, model));
    }
}

using UncleVal;
using UncleVal.LightCurves.Measurements;
using UncleVal.Scoring;
using UncleVal.Stages;
using UncleVal.Writing;
using UncleVal.Writing.Columns;

namespace Microsoft.ML;

/// <summary>Batch scoring of catalogs on disk.</summary>
public static class UncleValScoringExtensions
{
    /// <summary>
    /// Writes a copy of a catalog with its layout, rows, order and columns, and beside the error column a corrected
    /// error, in the same unit, and a flag. Every measurement with a finite flux and a positive error is corrected,
    /// whatever its quality flags. The flag is true when u is outside [0.1, 50] or cannot be computed; in the second
    /// case the value is null. A model that detrends adds the detrended value and its error instead, from whole light
    /// curves.
    /// </summary>
    /// <param name="ml">The context, whose log receives warnings.</param>
    /// <param name="model">
    /// A fitted calibration, or any pipeline that adds <see cref="LightCurveColumns.U"/> to light curves; or a fitted
    /// detrending, alone or followed by a calibration of its results. A pipeline with stages for both the direct and
    /// the difference image scores both in one pass.
    /// </param>
    /// <param name="input">
    /// A HATS collection or catalog, a table file, a folder or a glob; local, or an address.
    /// </param>
    /// <param name="output">
    /// For one input file, a file whose name ends in .parquet or .csv. Otherwise a new or empty folder.
    /// </param>
    /// <param name="options">How to read and write, or null for the defaults.</param>
    /// <param name="progress">Told how many bytes of this process's share of the input have been scored.</param>
    /// <param name="cancellationToken">
    /// Stops the work. The finished files of a folder stay, for <see cref="ScoringOptions.Resume"/>.
    /// </param>
    /// <exception cref="UncleValException">
    /// The input is damaged, lacks a column of the model's or has a band that the model does not know; the output
    /// exists or cannot be written; or <see cref="ScoringOptions.Strict"/> refuses the catalog.
    /// </exception>
    /// <include file="../Examples/ScoreCatalog.xml" path="example"/>
    public static ScoringSummary ScoreCatalog(
        this MLContext ml,
        ITransformer model,
        string input,
        string output,
        ScoringOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(ml);
        ArgumentNullException.ThrowIfNull(model);
        ArgumentException.ThrowIfNullOrWhiteSpace(output);
        options = (options ?? new ScoringOptions()).Validated();

        IReadOnlyList<ScoringModel> models = ScoredPipeline.Prepare(
            ml,
            model,
            options,
            (reading, warn) => Catalog.Open(input, reading, warn),
            out IReadOnlyList<ModelMismatch> mismatches
        );
        using var scorer = new CatalogScorer(models, options, progress, cancellationToken);
        ScoringSummary summary = scorer.WriteTo(output);
        summary.Mismatches = mismatches;
        if (summary.Corrected == 0 && summary.Measurements > 0)
        {
            ml.Warn(
                $"No measurement of '{input}' could be corrected. "
                    + "Check its fluxes and errors, the bands and the region."
            );
        }

        return summary;
    }
}

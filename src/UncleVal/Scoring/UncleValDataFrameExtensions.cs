using Microsoft.Data.Analysis;
using UncleVal;
using UncleVal.LightCurves.Measurements;
using UncleVal.Loading;
using UncleVal.Scoring;
using UncleVal.Writing.Columns;

namespace Microsoft.ML;

/// <summary>Scoring of tables in memory.</summary>
public static class UncleValDataFrameExtensions
{
    /// <summary>
    /// Gives a copy of a frame with all its rows, in order, and beside the error column the new columns
    /// that <c>ScoreCatalog</c> writes to a file. An error that cannot be computed is null, or NaN within a vector.
    /// </summary>
    /// <param name="ml">The context, whose log receives warnings.</param>
    /// <param name="model">Any model that <c>ScoreCatalog</c> takes.</param>
    /// <param name="frame">Measurements under the column names of a catalog file. It is not changed.</param>
    /// <param name="options">
    /// How to read the frame and name the new columns. The options about files and threads have no effect.
    /// </param>
    /// <exception cref="UncleValException">
    /// The frame lacks a column of the model's, has a band that it does not know, or was scored before.
    /// </exception>
    /// <include file="../Examples/ScoreDataFrame.xml" path="example"/>
    public static DataFrame ScoreDataFrame(
        this MLContext ml,
        ITransformer model,
        DataFrame frame,
        ScoringOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(ml);
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(frame);
        options = (options ?? new ScoringOptions()).Validated();

        var table = new DataViewTable(frame);
        IReadOnlyList<ScoringModel> models = ScoredPipeline.Prepare(ml, model, options, (reading, warn) =>
            Catalog.Open(table, reading, warn)
        );
        return FrameScorer.Score(frame, models, options);
    }
}

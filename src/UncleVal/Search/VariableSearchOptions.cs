using Microsoft.ML;

namespace UncleVal;

/// <summary>Options of <c>ml.FindVariables</c> and of its stage. None needs setting.</summary>
public sealed record VariableSearchOptions
{
    /// <summary>
    /// The share of the objects listed as variable that may be expected to be constant: above 0, and below 1.
    /// </summary>
    public double FalseDiscoveryRate { get; set; } = 0.01;

    /// <summary>
    /// Ids that lie within so many arcseconds of each other, up to 60, are searched as one object. Zero joins none, and
    /// null follows the survey's convention: 1.5 for ZTF, which has an id for each filter and field, and else zero.
    /// </summary>
    public double? JoinRadiusArcsec { get; set; }

    /// <summary>
    /// Whether candidates are searched for a period, which takes most of the time. Without it no object is periodic.
    /// </summary>
    public bool FindsPeriods { get; set; } = true;

    /// <summary>
    /// How <c>ml.FindVariables</c> detrends when it is given no model. The columns, the cluster, the progress and the
    /// cancellation are the search's own.
    /// </summary>
    public DetrendOptions Detrending { get; set; } = new();

    /// <summary>The columns to read.</summary>
    public InputColumnNames InputColumns { get; set; } = new();

    /// <summary>
    /// Rows with an object id, and perhaps a position. Any object of theirs that has no light curve is listed as
    /// untested. That takes a pass over them, which <see cref="CatalogOptions.KeepsEmptyObjects"/> spares.
    /// </summary>
    public IDataView? AllObjects { get; set; }

    /// <summary>
    /// The processes that share the work, each with a view of its own share. Every rank gets the whole table.
    /// </summary>
    public Cluster? Cluster { get; set; }

    internal VariableSearchOptions Checked() =>
        FalseDiscoveryRate is > 0 and < 1
            ? this with
            { }
            : throw new ArgumentException(
                "VariableSearchOptions.FalseDiscoveryRate must be above 0 and below 1, as 0.01 is."
            );
}

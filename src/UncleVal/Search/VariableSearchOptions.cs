using Microsoft.ML;

namespace UncleVal;

/// <summary>Options of <c>ml.FindVariables</c>. None needs setting.</summary>
public sealed record VariableSearchOptions
{
    /// <summary>
    /// The share of the objects listed as variable that may be expected to be constant: above 0, and below 1.
    /// </summary>
    public double FalseDiscoveryRate { get; set; } = 0.01;

    /// <summary>The columns to read.</summary>
    public InputColumnNames InputColumns { get; set; } = new();

    /// <summary>
    /// Rows with an object id, and perhaps a position. Any object of theirs that has no light curve is listed as
    /// untested. A catalog that is loaded without its flags so accounts for the objects whose every measurement is
    /// flagged.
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

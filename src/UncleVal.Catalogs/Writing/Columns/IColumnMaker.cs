using UncleVal.LightCurves.Measurements;
using UncleVal.Tables;

namespace UncleVal.Writing.Columns;

/// <summary>Computes one model's new columns for the batches of a segment, in order and on one thread.</summary>
internal interface IColumnMaker
{
    /// <summary>The columns of the light-curve view that must be bound.</summary>
    IEnumerable<string> Columns { get; }

    /// <summary>Whether ids, flags and times must be bound too.</summary>
    bool NeedsLightCurves { get; }

    /// <summary>The values of the <see cref="NewColumns"/>, which hold until the next call.</summary>
    ColumnData[] Make(BoundBatch batch, ScoringTally tally);
}

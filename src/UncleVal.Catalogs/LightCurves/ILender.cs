namespace UncleVal.LightCurves;

/// <summary>
/// The target of a vector getter that can also show its values without copying them. Views that pass a column through
/// hand on the getter itself, so a stage finds the lender behind any number of them.
/// </summary>
internal interface ILender<T>
{
    /// <summary>The current row's values, which hold until the cursor moves.</summary>
    ArraySegment<T> Lend();
}

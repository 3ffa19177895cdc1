namespace UncleVal.LightCurves;

/// <summary>
/// Gives a vector column's values without copying them. The object behind a getter implements this, and views that pass
/// a column through return the same getter, so a later stage can find it as the getter's Target.
/// </summary>
internal interface ILender<T>
{
    /// <summary>The current row's values, which hold until the cursor moves.</summary>
    ArraySegment<T> Lend();
}

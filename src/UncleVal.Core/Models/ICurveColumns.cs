namespace UncleVal.Models;

/// <summary>
/// One light curve's values of a model's columns. A struct that implements it is read without any virtual call.
/// </summary>
internal interface ICurveColumns
{
    /// <param name="index">The column's place among the model's.</param>
    /// <param name="name">Its name.</param>
    ReadOnlySpan<float> Values(int index, string name);
}

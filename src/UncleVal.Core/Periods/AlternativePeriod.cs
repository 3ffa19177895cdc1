namespace UncleVal;

/// <summary>A period that fits less well than the one chosen.</summary>
/// <param name="Period">In days.</param>
/// <param name="Confidence">The chance that it is the right one after all.</param>
/// <param name="Relation">
/// What it is to the chosen period: <c>half</c>, <c>double</c>, <c>third</c>, <c>triple</c>, <c>quarter</c>,
/// <c>quadruple</c>, <c>day alias</c>,  <c>month alias</c>, <c>year alias</c> or <c>unrelated</c>.
/// </param>
public readonly record struct AlternativePeriod(double Period, double Confidence, string Relation);

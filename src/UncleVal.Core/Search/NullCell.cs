using UncleVal.Variability;

namespace UncleVal.Search;

/// <summary>
/// How each kind of evidence is spread among the constant stars of one range of length and of brightness.
/// </summary>
internal sealed class NullCell(EmpiricalNull[] nulls)
{
    /// <summary>
    /// The most that constant stars are believed to differ by in the scatter, where this is a factor of 1.5, and in the
    /// two correlations.
    /// </summary>
    private static readonly double[] MaxSpreads = [0.3, 0.25, 0.3];

    /// <summary>Fewer objects than this cannot show how an effect is spread.</summary>
    private const int MinObjects = 30;

    /// <summary>More than this add nothing that matters.</summary>
    private const int MaxObjects = 10_000;

    /// <summary>
    /// What is assumed where the catalog cannot tell: constant stars that differ by a fifth in their scatter.
    /// </summary>
    public static NullCell Typical { get; } = new([new(0, 0.13), new(0.05, 0.1), new(0, 0.1), new(0, 0.5)]);

    public EmpiricalNull this[int kind] => nulls[kind];

    /// <param name="quiet">The effects of objects that do not plainly vary.</param>
    public static NullCell Fit(IReadOnlyList<Effects> quiet)
    {
        int stride = 1 + (quiet.Count / MaxObjects);
        var nulls = new EmpiricalNull[Effects.Count];
        for (int kind = 0; kind < nulls.Length; kind++)
        {
            Effect[] effects =
            [
                .. quiet.Where((_, i) => i % stride == 0).Select(own => own[kind]).Where(effect => effect.IsMeasured),
            ];
            if (effects.Length < MinObjects)
                nulls[kind] = Typical[kind];
            else
                nulls[kind] = kind == Effects.Run ? FitRuns(effects) : EmpiricalNull.Fit(effects, MaxSpreads[kind]);
        }
        return new NullCell(nulls);
    }

    /// <summary>
    /// Runs overlap, so allowing for all of them lowers the typical effect, though not the rare one that matters. Only
    /// the upper end is therefore matched, and only where runs are commoner than chance would make them.
    /// </summary>
    private static EmpiricalNull FitRuns(Effect[] effects)
    {
        // The share must be well above that of the stars that truly flare or eclipse.
        const double UpperShare = 0.15;
        float[] values = [.. effects.Select(effect => effect.Value).OrderDescending()];
        double width = values[(int)(UpperShare * values.Length)] / NormalTail.DeviateOf(Math.Log(UpperShare));
        return new EmpiricalNull(0, width > 1 ? Math.Sqrt((width * width) - 1) : 0);
    }
}

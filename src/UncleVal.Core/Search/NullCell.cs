using UncleVal.Variability;

namespace UncleVal.Search;

/// <summary>
/// How each kind of evidence is spread among the constant stars of one range of length and of brightness.
/// </summary>
internal sealed class NullCell(EmpiricalNull[] nulls, BrightnessTrend correlationTrend)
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
    public static NullCell Typical { get; } =
        new([new(0, 0.13), new(0.05, 0.1), new(0, 0.1), new(0, 0.5)], BrightnessTrend.Flat);

    public EmpiricalNull this[int kind] => nulls[kind];

    /// <param name="quiet">Objects that do not plainly vary.</param>
    public static NullCell Fit(IReadOnlyList<ObjectFigures> quiet)
    {
        int stride = 1 + (quiet.Count / MaxObjects);
        ObjectFigures[] some = [.. quiet.Where((_, i) => i % stride == 0)];
        var trend = BrightnessTrend.Fit(
            some.Where(own => own.Effects[Effects.Time].IsMeasured)
                .Select(own => (own.Brightness, own.Effects[Effects.Time].Value))
        );
        foreach (ref ObjectFigures own in some.AsSpan())
        {
            ref Effect correlation = ref own.Effects[Effects.Time];
            correlation = correlation with { Value = correlation.Value - (float)trend.At(own.Brightness) };
        }

        var nulls = new EmpiricalNull[Effects.Count];
        for (int kind = 0; kind < nulls.Length; kind++)
        {
            Effect[] effects = [.. some.Select(own => own.Effects[kind]).Where(effect => effect.IsMeasured)];
            if (effects.Length < MinObjects)
                nulls[kind] = Typical[kind];
            else
                nulls[kind] = kind == Effects.Run ? FitRuns(effects) : EmpiricalNull.Fit(effects, MaxSpreads[kind]);
        }
        return new NullCell(nulls, trend);
    }

    /// <summary>The same for the stars of one flux.</summary>
    public NullCell At(float brightness)
    {
        double offset = correlationTrend.At(brightness);
        if (offset == 0)
            return this;
        EmpiricalNull[] moved = [.. nulls];
        moved[Effects.Time] = nulls[Effects.Time] with { Mean = nulls[Effects.Time].Mean + offset };
        return new NullCell(moved, BrightnessTrend.Flat);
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

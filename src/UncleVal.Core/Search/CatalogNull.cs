namespace UncleVal.Search;

/// <summary>What the search knows of an object when it judges it.</summary>
/// <param name="DegreesOfFreedom">The length of its curve.</param>
/// <param name="Brightness">The median flux of its longest band.</param>
/// <param name="Effects">What the tests measured.</param>
internal readonly record struct TestedObject(int DegreesOfFreedom, float Brightness, Effects Effects);

/// <summary>The null distributions of the objects of one range of length and about one brightness.</summary>
/// <param name="MinLength">The fewest degrees of freedom in the range.</param>
/// <param name="Brightness">The median flux.</param>
/// <param name="Nulls">One for each <see cref="Test"/>. A test whose mean is NaN is not used.</param>
internal sealed record NullCell(int MinLength, float Brightness, NullDistribution[] Nulls);

/// <summary>
/// What constant stars look like, which turns an object's effects into a p-value. It is learned from a catalog's quiet
/// majority, or else assumed so wide that no survey's noise should exceed it.
/// </summary>
/// <param name="Cells">By falling length, and then by rising brightness.</param>
/// <param name="Deciles">The combined chance at each tenth of the constant stars, which evens out the p-values.</param>
/// <param name="LearnedFrom">The number of objects that it was learned from, or 0.</param>
internal sealed record CatalogNull(NullCell[] Cells, double[] Deciles, int LearnedFrom)
{
    /// <summary>Fewer objects than this cannot show how an effect is spread.</summary>
    public const int MinObjects = 30;

    /// <summary>So many objects give a spread to about 7%.</summary>
    private const int MinCellObjects = 200;

    private const int MaxBrightnessCells = 12;

    /// <summary>Curves whose lengths are within this factor are much alike.</summary>
    private const double MinLengthRatio = 1.6;

    /// <summary>More objects than this add nothing that matters.</summary>
    private const int MaxObjects = 100_000;

    /// <summary>An object this many σ beyond the whole catalog's null does not count in its cell's.</summary>
    private const double PlainlyVariable = 3;

    /// <summary>An object counts as quiet if the assumed null gives it at least this chance.</summary>
    private const double QuietChance = 0.1;

    /// <summary>
    /// Below this chance it plainly varies, and teaches nothing. There may be too many such to pass for outliers.
    /// </summary>
    private const double PlainChance = 1e-6;

    /// <summary>
    /// Each test's share of the false alarms. The tests that cannot be made leave theirs to the others.
    /// </summary>
    private static readonly double[] Shares = [0.4, 0.4, 0.15, 0.25, 0.06, 0.07, 0.07];

    /// <summary>
    /// Scatter is all that a curve of up to this length may show. A variable with a longer one also shows order in
    /// time, and a noisy object does not, so the share of scatter falls in proportion.
    /// </summary>
    public const double ShortCurve = 40;

    private static readonly double[] Even = [.. Enumerable.Range(1, 9).Select(tenth => tenth / 10.0)];

    /// <summary>Whether scatter counts only where it is beyond any survey's errors.</summary>
    public bool LeavesErrorsFree => float.IsNaN(Cells[0].Nulls[(int)Test.Scatter].Mean);

    /// <summary>For a catalog that cannot teach.</summary>
    /// <param name="trustsErrors">
    /// Whether the errors were calibrated elsewhere. If not, the white noise is left free.
    /// </param>
    public static CatalogNull Assumed(bool trustsErrors)
    {
        NullDistribution[] nulls = new NullDistribution[Effects.Count];
        nulls[(int)Test.Scatter] = trustsErrors ? new(0.05f, 0.2f) : NullDistribution.Unused;
        nulls[(int)Test.GrossScatter] = trustsErrors ? NullDistribution.Unused : new(0.4f, 0.6f);
        nulls[(int)Test.Night] = NullDistribution.Unused;
        nulls[(int)Test.Slow] = new(0.15f, 0.15f);
        return new([new NullCell(0, 0, nulls)], Even, 0);
    }

    /// <summary>Learns from the objects if most of them are quiet, and otherwise returns what is assumed.</summary>
    /// <param name="objects">In order of their ids, so that the result depends on nothing else.</param>
    /// <param name="trustsErrors">As for <see cref="Assumed"/>.</param>
    /// <param name="areCalibrated">Whether the errors allow for brightness. Reported ones seldom do.</param>
    public static CatalogNull Learn(IReadOnlyList<TestedObject> objects, bool trustsErrors, bool areCalibrated)
    {
        CatalogNull assumed = Assumed(trustsErrors);
        int stride = 1 + (objects.Count / MaxObjects);
        TestedObject[] sample = [.. objects.Where((_, i) => i % stride == 0)];

        // Runs of outliers do not count here, since a survey with bad nights has them in most of its curves.
        double[] chances = Array.ConvertAll(sample, own => Math.Exp(assumed.LogChance(own, last: Test.Event)));
        int quiet = chances.Count(chance => chance > QuietChance);
        if (quiet < MinObjects || 2 * quiet < sample.Length)
            return assumed;

        sample = [.. sample.Where((_, i) => chances[i] > PlainChance)];
        NullDistribution[] overall = Fit(sample, assumed.Cells[0].Nulls, screensScatter: false);
        NullCell[] cells =
        [
            .. ByLength(sample)
                .SelectMany(range =>
                    ByBrightness(range.Members)
                        .Select(alike => new NullCell(
                            range.MinLength,
                            alike[alike.Length / 2].Brightness,
                            Fit(alike, overall, screensScatter: areCalibrated)
                        ))
                ),
        ];
        var uneven = new CatalogNull(cells, Even, quiet);
        return uneven with { Deciles = uneven.DecilesOf(sample) };
    }

    /// <summary>The logarithm of the p-value.</summary>
    public double LogChance(in TestedObject own) => Evened(LogChance(own, Test.Dips));

    /// <summary>For each test, the logarithm of its chance over its share, or infinity if it was not made.</summary>
    public double[] LogChancesOverShares(in TestedObject own, Test last = Test.Dips)
    {
        double[] each = new double[Effects.Count];
        Array.Fill(each, double.PositiveInfinity);
        double total = 0;
        (NullCell fainter, NullCell brighter, float share) = Around(own);
        for (int test = 0; test <= (int)last; test++)
        {
            double deviate = Between(fainter.Nulls[test], brighter.Nulls[test], share).Deviate(own.Effects[test]);
            if (!own.Effects[test].IsMeasured || double.IsNaN(deviate))
                continue;
            double allowed =
                Shares[test] * (test == (int)Test.Scatter ? Math.Min(1, ShortCurve / own.DegreesOfFreedom) : 1);
            each[test] = NormalTail.LogChanceAbove(deviate) - Math.Log(allowed);
            total += allowed;
        }
        return Array.ConvertAll(each, chance => chance + Math.Log(total));
    }

    public NullDistribution NullOf(in TestedObject own, Test test)
    {
        (NullCell fainter, NullCell brighter, float share) = Around(own);
        return Between(fainter.Nulls[(int)test], brighter.Nulls[(int)test], share);
    }

    private static NullDistribution Between(NullDistribution a, NullDistribution b, float share) =>
        new(float.Lerp(a.Mean, b.Mean, share), float.Lerp(a.Spread, b.Spread, share));

    /// <param name="objects">Those of one cell, or all.</param>
    /// <param name="otherwise">What stands where they cannot tell.</param>
    /// <param name="screensScatter">
    /// Whether an object that scatters far beyond that is left out. So a range of brightness in which all stars
    /// vary, as a cluster's giants do, does not become its own null.
    /// </param>
    private static NullDistribution[] Fit(TestedObject[] objects, NullDistribution[] otherwise, bool screensScatter)
    {
        NullDistribution[] nulls = [.. otherwise];
        foreach (Test test in Enum.GetValues<Test>())
        {
            Effect[] effects = [.. objects.Select(own => own.Effects[(int)test]).Where(effect => effect.IsMeasured)];
            int needed = Math.Max(MinObjects, effects.Length / 2);
            if (screensScatter && test == Test.Scatter)
                effects = Array.FindAll(effects, effect => !(otherwise[(int)test].Deviate(effect) > PlainlyVariable));
            if (test == Test.GrossScatter)
            {
                nulls[(int)test] = NullDistribution.Unused;
            }
            else if (effects.Length >= needed)
            {
                nulls[(int)test] =
                    test >= Test.Event ? NullDistribution.FitUpperEnd(effects) : NullDistribution.Fit(effects);
            }
        }
        return nulls;
    }

    /// <summary>Ranges of length from the longest down, each with enough objects for one to three cells.</summary>
    private static IEnumerable<(int MinLength, TestedObject[] Members)> ByLength(TestedObject[] objects)
    {
        int least = Math.Clamp(objects.Length / 4, MinCellObjects, 3 * MinCellObjects);
        TestedObject[] sorted = [.. objects.OrderByDescending(own => own.DegreesOfFreedom)];
        int start = 0;
        for (int end = least; end <= sorted.Length - least; end++)
        {
            int shortest = sorted[end - 1].DegreesOfFreedom;
            int next = sorted[end].DegreesOfFreedom;
            if (end - start < least || next == shortest || sorted[start].DegreesOfFreedom < MinLengthRatio * next)
                continue;
            yield return (shortest, sorted[start..end]);
            start = end;
        }
        yield return (0, sorted[start..]);
    }

    private static IEnumerable<TestedObject[]> ByBrightness(TestedObject[] objects)
    {
        TestedObject[] sorted = [.. objects.OrderBy(own => own.Brightness)];
        int count = Math.Clamp(sorted.Length / MinCellObjects, 1, MaxBrightnessCells);
        return Enumerable
            .Range(0, count)
            .Select(cell => sorted[(cell * sorted.Length / count)..((cell + 1) * sorted.Length / count)]);
    }

    /// <summary>The object is as significant as its strongest test for that test's share.</summary>
    private double LogChance(in TestedObject own, Test last)
    {
        double least = LogChancesOverShares(own, last).Min();
        return NormalTail.LogChanceOfAny(-Math.Exp(least), least);
    }

    /// <summary>The two cells between whose brightnesses an object lies, and how far it is along the way.</summary>
    private (NullCell Fainter, NullCell Brighter, float Share) Around(in TestedObject own)
    {
        int cell = 0;
        while (Cells[cell].MinLength > own.DegreesOfFreedom)
            cell++;
        bool HasNext() => cell + 1 < Cells.Length && Cells[cell + 1].MinLength == Cells[cell].MinLength;
        while (HasNext() && Cells[cell + 1].Brightness <= own.Brightness)
            cell++;
        if (!HasNext() || own.Brightness <= Cells[cell].Brightness)
            return (Cells[cell], Cells[cell], 0);
        float low = float.Asinh(Cells[cell].Brightness);
        float high = float.Asinh(Cells[cell + 1].Brightness);
        return (Cells[cell], Cells[cell + 1], high > low ? (float.Asinh(own.Brightness) - low) / (high - low) : 0);
    }

    /// <summary>
    /// The tests overlap, and their nulls are not exact. So the p-values are matched to the quiet stars' own tenths,
    /// once the objects that plainly vary have been taken off the top.
    /// </summary>
    private double[] DecilesOf(TestedObject[] objects)
    {
        const double Rate = 0.2;
        double[] chances = [.. objects.Select(own => Math.Exp(LogChance(own, Test.Dips))).Order()];
        int listed = FalseDiscoveries.QValues(chances).Count(q => q <= Rate);
        double[] rest = chances[(int)((1 - Rate) * listed)..];

        // A small catalog knows its tenths poorly, and stays near the even ones.
        double trust = rest.Length / (double)(rest.Length + MinCellObjects);
        return rest.Length == 0
            ? Even
            : Array.ConvertAll(Even, tenth => double.Lerp(tenth, rest[(int)(tenth * rest.Length)], trust));
    }

    private double Evened(double logChance)
    {
        double chance = Math.Exp(logChance);
        int above = Deciles.Count(decile => decile <= chance);
        if (above == 0)
            return logChance + Math.Log(Even[0] / Deciles[0]);
        double next = above < Deciles.Length ? Deciles[above] : 1;
        double share = next > chance ? (chance - Deciles[above - 1]) / (next - Deciles[above - 1]) : 1;
        return Math.Log(Even[above - 1] + (share * Even[0]));
    }
}

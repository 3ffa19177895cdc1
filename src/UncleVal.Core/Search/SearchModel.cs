namespace UncleVal.Search;

/// <summary>All that a search learned from its catalog. With it, any object can be judged by itself.</summary>
/// <param name="Stars">The null distributions.</param>
/// <param name="FindsPeriods">Whether the periodic model is tried.</param>
/// <param name="LogListedChance">The logarithm of the highest p-value that the catalog's list took in.</param>
internal sealed record SearchModel(CatalogNull Stars, bool FindsPeriods, double LogListedChance = 0)
{
    /// <summary>
    /// A period search costs as much as the other models of a hundred objects, so among a quiet majority it is spent
    /// only on those whose p-value is already below this.
    /// </summary>
    private const double CandidateChance = 0.02;

    /// <summary>
    /// The longer a curve, the less scatter can hide a period. Up to this share of long ones is searched.
    /// </summary>
    private const double LongCandidateChance = 0.15;

    /// <summary>The false alarms that periods may add, as a share of those of the other tests.</summary>
    private const double PeriodShare = 0.2;

    /// <summary>Without a quiet majority scatter says little, so every object is searched.</summary>
    public bool WantsPeriod(in ObjectFigures figures) =>
        FindsPeriods
        && figures.IsTested
        && (
            Stars.LearnedFrom == 0
            || Stars.LogChance(figures.Tested) < Math.Log(CandidateChance)
            || MayHidePeriod(figures.Tested)
        );

    /// <summary>The logarithm of a tested object's p-value.</summary>
    public double LogChance(in ObjectFigures figures) =>
        Math.Min(Stars.LogChance(figures.Tested), LogChanceOfPeriod(figures));

    /// <summary>
    /// The kinds of evidence that would each have listed an object alone, and the strongest in any case.
    /// </summary>
    public VariabilityEvidence EvidenceOf(in ObjectFigures figures)
    {
        double[] each = Stars.LogChancesOverShares(figures.Tested);
        double periodic = LogChanceOfPeriod(figures);
        double limit = Math.Max(LogListedChance, Math.Min(each.Min(), periodic));
        VariabilityEvidence fired = periodic <= limit ? VariabilityEvidence.Period : VariabilityEvidence.None;
        foreach (Test test in Enum.GetValues<Test>().Where(test => each[(int)test] <= limit))
        {
            fired |= test switch
            {
                Test.Scatter or Test.GrossScatter => VariabilityEvidence.Scatter,
                Test.Night when figures.MixesBands => VariabilityEvidence.BandAgreement,
                Test.Flare or Test.Dips => VariabilityEvidence.OutlierRun,
                _ => VariabilityEvidence.TimeCorrelation,
            };
        }
        return fired;
    }

    /// <summary>
    /// The amplitude in magnitudes at which scatter alone would list an object. NaN if the noise is free.
    /// </summary>
    public float DetectionLimit(in ObjectFigures figures)
    {
        NullDistribution constant = Stars.NullOf(figures.Tested, Test.Scatter);
        double width = float.Hypot(figures.Tested.Effects[(int)Test.Scatter].Error, constant.Spread);
        double scale = Effects.ScaleOf(constant.Mean + (NormalTail.DeviateOf(LogListedChance) * width));
        return (float)(figures.Amplitude.Noise * Math.Sqrt(Math.Max(0, (scale * scale) - 1)));
    }

    private bool MayHidePeriod(in TestedObject own)
    {
        double limit = Math.Min(LongCandidateChance, CandidateChance * own.DegreesOfFreedom / CatalogNull.ShortCurve);
        return NormalTail.LogChanceAbove(Stars.NullOf(own, Test.Scatter).Deviate(own.Effects[(int)Test.Scatter]))
            < Math.Log(limit);
    }

    private static double LogChanceOfPeriod(in ObjectFigures figures) =>
        figures.PeriodLogOdds > 0
            ? Effects.LogChanceOfPeriod(figures.PeriodLogOdds, figures.Tested.DegreesOfFreedom) - Math.Log(PeriodShare)
            : double.PositiveInfinity;
}

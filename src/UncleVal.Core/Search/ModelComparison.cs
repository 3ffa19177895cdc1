using UncleVal.Photometry;

namespace UncleVal.Search;

/// <summary>
/// The models of one object's curve, each with its evidence: the logarithm of its Bayes factor over a constant. The
/// scale of the noise is free in all of them, so what counts is order in time, and the errors need not be right.
/// </summary>
internal sealed class ModelComparison
{
    /// <summary>With fewer nights, any model with a shape fits.</summary>
    private const int MinNights = 5;

    /// <summary>A fitted bump gains at most about this over the flat stretch that it starts from.</summary>
    private const double MaxGainOfFit = 4;

    public ModelComparison(ReadOnlySpan<LightCurve> bands)
    {
        Curve = new JointCurve(bands);
        Series points = Curve.Points;
        Constant = points.FitConstant();
        Flare = Refitted(Excursion.Flare(points, Constant));
        Eclipse = Refitted(Excursion.Eclipse(points, Constant));

        // Points that stray to both sides are faults of the survey, so dips count only beyond those that lie high.
        double lone = Excursion.LoneDips(points, Constant, -1);
        lone -= lone > 0 ? Math.Clamp(Excursion.LoneDips(points, Constant, 1), 0, lone) : 0;
        DipsEvidence = Average.OfEither(Eclipse.LogEvidence, lone > 0 ? Discounted(lone, points, Constant) : lone);

        Nights = NightlyMeans.Of(Curve, Constant.Scale);
        if (Nights.Count < MinNights || !(Nights.Span > 0))
            return;
        NightlyConstant = ReferenceEquals(Nights, points) ? Constant : Nights.FitConstant();
        Walk = RandomWalk.Fit(Nights, NightlyConstant);
        WalkEvidence = Walk.LogEvidence - NightlyConstant.LogLikelihood;

        // The prior on the slope lets the curve change over its span by a few times its scatter.
        Trend = Nights.FitTrend(NightlyConstant);
        TrendEvidence = Trend.LogLikelihood - NightlyConstant.LogLikelihood - (Math.Log(Nights.Count) / 2);
        FitEvent();
    }

    public JointCurve Curve { get; }

    /// <summary>The constant through all the points. Its scale says how far they exceed their errors.</summary>
    public Line Constant { get; }

    public Series Nights { get; }

    public Line NightlyConstant { get; }

    public Excursion Flare { get; }

    public Excursion Eclipse { get; }

    /// <summary>Of one eclipse, or of lone dips.</summary>
    public double DipsEvidence { get; }

    public RandomWalk Walk { get; }

    public double WalkEvidence { get; } = double.NaN;

    public Line Trend { get; }

    public double TrendEvidence { get; } = double.NaN;

    /// <summary>Null where no stretch of nights stands out.</summary>
    public FittedEvent? Event { get; private set; }

    /// <summary>
    /// What the event gains over the curve's own wandering. A walk is allowed under it as well as in its place, so
    /// that a quasar's highest peak is no event, and an event on a restless baseline still is.
    /// </summary>
    public double EventGain { get; private set; } = double.NaN;

    /// <summary>The evidence of the curve with or without a walk.</summary>
    public double BackgroundEvidence => Average.OfEither(0, WalkEvidence);

    private void FitEvent()
    {
        // An event is at one of about n places, and the data narrow its two widths and its height by about as much
        // again. In a short curve its five parameters also fit much of the noise, as in the corrected AIC.
        const double ShortCurveCost = 50;
        double logChoices = (2 * Math.Log(Nights.Count)) + (ShortCurveCost / Nights.Count);
        (Range stretch, double deviate) = Bump.Scan(Nights, NightlyConstant);
        EventGain = Math.Min(0, (deviate * deviate / 2) - logChoices - Math.Max(0, BackgroundEvidence));
        if ((deviate * deviate / 2) + MaxGainOfFit < logChoices)
            return;

        Bump first = Bump.Fit(Nights, NightlyConstant, stretch);
        foreach (Bump bump in WithShortEvent(first))
        {
            if (!(bump.Height > 0))
                continue;
            Series rest = Nights.Less(bump.At(Nights.Times));
            Line level = rest.FitConstant();
            RandomWalk walk = RandomWalk.Fit(rest, level);
            double evidence = Average.OfEither(level.LogLikelihood, walk.LogEvidence) - logChoices;
            double gain = evidence - NightlyConstant.LogLikelihood - BackgroundEvidence;
            if (Event is null || gain > EventGain)
                (Event, EventGain) = (new FittedEvent(bump, rest, level, walk), gain);
        }
    }

    /// <summary>
    /// On a wandering curve the first bump may be a swell, so a higher peak elsewhere is tried as well.
    /// </summary>
    private Bump[] WithShortEvent(Bump first)
    {
        if (WalkEvidence < 0)
            return [first];
        Range highest = Bump.Highest(Nights);
        int middle = highest.Start.Value + 1;
        bool isTheSame =
            Math.Abs(Nights.Times[middle] - first.Peak) < first.Duration / 2
            && Nights.Values[middle] - first.Level < 2 * first.Height;
        return isTheSame ? [first] : [first, Bump.Fit(Nights, NightlyConstant, highest)];
    }

    /// <summary>
    /// An excursion drags the level and widens the scale of a short curve, so those are fitted again without it. Where
    /// the other points follow each other too, a run of them is fewer independent points than it seems.
    /// </summary>
    private Excursion Refitted(Excursion excursion)
    {
        if (excursion.LogEvidence <= -1)
            return excursion;
        Series rest = Curve.Points.Less(excursion.Model(Curve.Points.Count));
        Line level = rest.FitConstant();
        double gain = level.LogLikelihood - rest.LogLikelihood(Constant.Level, 0, Constant.Scale);
        double evidence = excursion.LogEvidence + Math.Max(0, gain - 1);
        return excursion with { LogEvidence = Discounted(evidence, rest, level) };
    }

    private static double Discounted(double evidence, Series series, Line level)
    {
        (double correlation, int pairs) = series.Correlation(level);
        double sure = Math.Max(0, correlation - (1 / Math.Sqrt(pairs)));
        return evidence > 0 ? evidence * (1 - sure) / (1 + sure) : evidence;
    }
}

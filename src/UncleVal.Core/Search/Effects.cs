using System.Runtime.CompilerServices;

namespace UncleVal.Search;

/// <summary>The questions that are asked of every object. Each has a null distribution of its own.</summary>
internal enum Test
{
    /// <summary>Does it scatter more than its calibrated errors say?</summary>
    Scatter,

    /// <summary>Does it scatter more than any survey's errors are wrong? This needs no calibration.</summary>
    GrossScatter,

    /// <summary>Do the points of a night agree better than those of different nights?</summary>
    Night,

    /// <summary>Does it drift or wander from night to night?</summary>
    Slow,
    Event,
    Flare,
    Dips,
}

/// <summary>
/// The size of what a test measures, with its standard error for a constant star under ideal noise. Constant stars
/// have some of each effect, so a long curve is judged by the size and not by the certainty that it is there.
/// </summary>
internal readonly record struct Effect(float Value, float Error)
{
    public bool IsMeasured => Error > 0 && float.IsFinite(Value);
}

/// <summary>An effect for each <see cref="Test"/>.</summary>
[InlineArray(Count)]
internal struct Effects
{
    public const int Count = (int)Test.Dips + 1;

    /// <summary>
    /// No survey's constant stars need a floor on their errors of more than this share of their flux.
    /// </summary>
    private const float MaxFloor = 0.02f;

    /// <summary>A Student-t scale from n Gaussian points has a relative error of this over √n.</summary>
    private const double ScaleError = 0.77;

    /// <summary>
    /// Noise gives a Bayes factor of x less than once in x times (Markov's inequality). In simulations it does so about
    /// this many times more rarely still.
    /// </summary>
    private const double OddsRarity = 20;

    /// <summary>A correlation from fewer pairs is far from Gaussian.</summary>
    private const int MinPairs = 6;

    /// <summary>Rhythms that hold about a hundredth of the variance.</summary>
    private static readonly NullDistribution FaintRhythms = new(0, 0.1f);

    private Effect first;

    public static Effects Of(ModelComparison models)
    {
        JointCurve curve = models.Curve;

        Effect ScatterOf(double scale)
        {
            double unbiased =
                scale / Series.GaussianScale * Math.Sqrt((double)curve.Points.Count / curve.DegreesOfFreedom);
            return new((float)(Math.Log(unbiased)), (float)(ScaleError / Math.Sqrt(curve.DegreesOfFreedom)));
        }

        Effects effects = default;
        effects[(int)Test.Scatter] = ScatterOf(models.Constant.Scale);
        effects[(int)Test.GrossScatter] = ScatterOf(WithReportedErrors(curve).FitConstant().Scale);

        // Fisher's transformation makes a correlation Gaussian. What lasts to the next night is left to the slow test.
        static double Fisher(double correlation) => Math.Atanh(Math.Clamp(correlation, -0.9999, 0.9999));
        (double within, int pairs) = curve.Points.Correlation(models.Constant, curve.NightOf);
        if (pairs >= MinPairs)
        {
            (double between, int steps) = curve.Points.Correlation(models.Constant, curve.NightOf, isAcross: true);
            double lasting = steps >= MinPairs ? Math.Max(0, Fisher(between)) : 0;
            effects[(int)Test.Night] = new((float)(Fisher(within) - lasting), 1 / MathF.Sqrt(pairs));
        }

        // This evidence grows with the nights. Per night, it tells what share of the variance is slow.
        int nights = models.Nights.Count;
        double slow = Average.OfEither(models.WalkEvidence, models.TrendEvidence) + (Math.Log(nights) / 2) - 0.3;
        effects[(int)Test.Slow] = new(DeviateOf(slow) / MathF.Sqrt(nights), 1 / MathF.Sqrt(nights));

        effects[(int)Test.Event] = new(DeviateOfOdds(models.EventGain), 1);
        effects[(int)Test.Flare] = new(DeviateOfOdds(models.Flare.LogEvidence), 1);
        effects[(int)Test.Dips] = new(DeviateOfOdds(models.DipsEvidence), 1);
        return effects;
    }

    /// <summary>
    /// The logarithm of the chance that a constant star has a period with such odds. A long curve shows faint rhythms
    /// of the day, the Moon and the year, so here too the share of the variance counts.
    /// </summary>
    public static double LogChanceOfPeriod(double logOdds, int degreesOfFreedom)
    {
        float error = 1 / MathF.Sqrt(degreesOfFreedom);
        var effect = new Effect(DeviateOfOdds(logOdds) * error, error);
        return NormalTail.LogChanceAbove(FaintRhythms.Deviate(effect));
    }

    /// <summary>The Gaussian deviate that is as rare, under ideal noise, as some evidence for a shape.</summary>
    private static float DeviateOfOdds(double evidence) =>
        double.IsNaN(evidence)
            ? float.NaN
            : (float)NormalTail.DeviateOf(-Average.OfEither(0, evidence + Math.Log(OddsRarity)) - Math.Log(2));

    /// <summary>The ratio of scatter to errors that an effect of scatter stands for.</summary>
    public static double ScaleOf(double effect) => Math.Exp(effect);

    /// <summary>Evidence beyond the usual is about z²/2 + z/4 for a Gaussian deviate z. This gives z.</summary>
    private static float DeviateOf(double evidence) =>
        (float)double.CopySign(Math.Sqrt((2 * Math.Abs(evidence)) + (1.0 / 16)) - 0.25, evidence);

    private static Series WithReportedErrors(JointCurve curve)
    {
        float[] variances = curve.VariancesOf(JointCurve.ReportedErr);
        for (int i = 0; i < variances.Length; i++)
        {
            JointBand band = curve.Bands[curve.Places[i].Band];
            float floor = band.Brightness > 0 ? MaxFloor * band.Brightness / band.Unit : 0;
            variances[i] += floor * floor;
        }
        return curve.Points with { Variances = variances };
    }
}

using System.Runtime.CompilerServices;

namespace UncleVal.Search;

/// <summary>
/// The evidence for each <see cref="VariabilityKind"/>: the logarithm of its Bayes factor over a constant whose noise
/// is free. That of scatter is over a constant with the errors as they are. It is NaN for a model that was not fitted.
/// </summary>
[InlineArray((int)VariabilityKind.Scatter + 1)]
internal struct Evidences
{
    /// <summary>Odds of 20 to 1, which Kass and Raftery (1995) call strong.</summary>
    public const float Strong = 3;

    private float first;

    public static Evidences Of(ModelComparison models)
    {
        Series points = models.Curve.Points;
        double asGiven = points.LogLikelihood(
            models.Constant.Level,
            0,
            Math.Min(models.Constant.Scale, Series.GaussianScale)
        );
        Evidences all = default;
        all[(int)VariabilityKind.Event] = (float)(models.BackgroundEvidence + models.EventGain);
        all[(int)VariabilityKind.Flare] = (float)(models.Flare.LogEvidence * ShareOfNights(models));
        all[(int)VariabilityKind.Dips] = (float)models.DipsEvidence;
        all[(int)VariabilityKind.Trend] = (float)models.TrendEvidence;
        all[(int)VariabilityKind.Stochastic] = (float)models.WalkEvidence;
        all[(int)VariabilityKind.Periodic] = float.NaN;
        all[(int)VariabilityKind.Scatter] = (float)(
            models.Constant.LogLikelihood - asGiven - (Math.Log(points.Count) / 2)
        );
        return all;
    }

    /// <summary>
    /// The best model of an object that varies, and the next if the odds between them are not strong.
    /// </summary>
    public readonly (VariabilityKind Best, VariabilityKind Close) Ranked()
    {
        (VariabilityKind Kind, float Merit) best = (VariabilityKind.None, float.NegativeInfinity);
        (VariabilityKind Kind, float Merit) next = best;
        for (VariabilityKind kind = VariabilityKind.Event; kind <= VariabilityKind.Scatter; kind++)
        {
            // Order in time needs strong evidence to beat plain scatter. An event or a period needs it to beat a walk,
            // since wandering objects are common and each has its highest peak and its best fold.
            float merit = kind switch
            {
                VariabilityKind.Scatter => Strong,
                VariabilityKind.Event or VariabilityKind.Periodic when this[(int)VariabilityKind.Stochastic] > Strong =>
                    this[(int)kind] - Strong,
                _ => this[(int)kind],
            };
            if (merit > best.Merit)
                (next, best) = (best, (kind, merit));
            else if (merit > next.Merit)
                next = (kind, merit);
        }
        return (best.Kind, best.Merit - next.Merit < Strong ? next.Kind : VariabilityKind.None);
    }

    /// <summary>
    /// An event's evidence counts each night once. So does a flare's, if it lasts as long as an event.
    /// </summary>
    private static double ShareOfNights(ModelComparison models)
    {
        const int MinEventNights = 3;
        int[] nights = [.. models.Curve.NightOf.Skip(models.Flare.Start).Take(models.Flare.Shape.Length)];
        int distinct = nights.Distinct().Count();
        return distinct >= MinEventNights && models.EventGain > Strong ? (double)distinct / nights.Length : 1;
    }
}

using UncleVal.Fitting;
using UncleVal.Models;
using UncleVal.Photometry;
using UncleVal.Recipe;
using UncleVal.Splits;
using UncleVal.Statistics;
using UncleVal.Variability;
using UncleVal.Visits;

namespace UncleVal.Detrending;

/// <summary>
/// Calibrates the errors of curves in memory, by the default recipe without its network, and so without libtorch.
/// </summary>
/// <param name="linear">A default model without hidden layers, which gives the features and the bands.</param>
/// <param name="index">The visits, if any are known.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class ErrorFit(Model linear, VisitIndex? index, CancellationToken cancellation)
{
    /// <summary>The measurements from which a scale and a floor are fitted for weighing.</summary>
    private const int QuickBudget = 200_000;

    /// <summary>One object in this many is held out, to compare the recipe's candidates on.</summary>
    private const int ValidationPeriod = 10;

    /// <summary>The reported errors as they are.</summary>
    public FittedErrors Reported => new(LinearTerm.Unity.ApplyTo(linear));

    /// <summary>A scale, a floor and visit scales. Null if there are too few constant stars.</summary>
    public FittedErrors? Quick(IReadOnlyList<LightCurve> curves)
    {
        LightCurve[] constant = [.. Judged(curves).Where(curve => !curve.IsVariable)];
        if (!MinimumData.Suffices(constant))
            return null;
        var fewer = SetOf(CurveSample.Thin(constant, QuickBudget));
        return DefaultRecipe.RunQuickly(linear, fewer, constant, index);
    }

    /// <summary>The whole recipe. Null if there are too few constant stars.</summary>
    /// <param name="curves">A sample of the catalog.</param>
    /// <param name="catalog">All of it, if the sample holds only a part.</param>
    public FittedErrors? Full(IReadOnlyList<LightCurve> curves, ICurveSource? catalog)
    {
        ILookup<bool, LightCurve> validates = Judged(curves)
            .ToLookup(curve => curve.Id.Fingerprint / 2 % ValidationPeriod == 0);
        LightCurve[] training = [.. validates[false].Where(curve => !curve.IsVariable)];
        if (!MinimumData.Suffices(training))
            return null;
        var data = new RecipeData(SetOf(training), SetOf([]), [.. validates[true]])
        {
            Rejected = [.. validates[false].Where(curve => curve.IsVariable)],
            Visits = index,
            Catalog = catalog,
        };
        return new DefaultRecipe(data, cancellation).Run(linear).Kept.Errors;
    }

    private CurveSet SetOf(IReadOnlyList<LightCurve> curves) => new(curves, linear.Spec.Bands, StandIn.Partner);

    /// <summary>The curves that could be constant, with the variability filter's verdict set on each.</summary>
    private LightCurve[] Judged(IReadOnlyList<LightCurve> curves)
    {
        LightCurve[] candidates =
        [
            .. curves.Where(curve => curve.Count >= 2 && !curve.IsVariable && !MinimumData.IsFlat(curve)),
        ];
        if (candidates.Length == 0)
            return [];
        candidates = WithoutPlainVariables(candidates);
        DefaultDetector detector = DefaultDetectorFit.Run(
            CurveSample.Thin(candidates, DefaultDetectorFit.Budget),
            linear.Spec.Bands,
            linear.Spec.Image
        );
        candidates
            .GroupBy(curve => curve.Id)
            .AsParallel()
            .ForAll(bands =>
            {
                bool varies = bands.Any(detector.IsVariable);
                foreach (LightCurve curve in bands)
                    curve.IsVariable = varies;
            });
        return candidates;
    }

    /// <summary>
    /// Where variables outnumber the constant stars of their brightness, the filter would take their scatter for the
    /// noise of that brightness. So the objects that vary beyond doubt are set aside before it is fitted.
    /// </summary>
    private static LightCurve[] WithoutPlainVariables(LightCurve[] curves)
    {
        static double FactorOf(LightCurve curve) => Scatter.Robust(curve.Flux, curve.FluxErr);
        Plausibility typical = Plausibility.Of(curves, FactorOf);
        HashSet<ObjectKey> varying =
        [
            .. curves
                .AsParallel()
                .Where(curve => curve.Count >= LogScore.MinimumLength && typical.PlainlyVaries(curve, FactorOf(curve)))
                .Select(curve => curve.Id),
        ];
        LightCurve[] rest = [.. curves.Where(curve => !varying.Contains(curve.Id))];
        return rest.Length > 0 ? rest : curves;
    }
}

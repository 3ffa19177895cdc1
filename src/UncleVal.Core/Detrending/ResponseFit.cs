using UncleVal.Photometry;
using UncleVal.Visits;

namespace UncleVal.Detrending;

/// <summary>
/// Finds the regressors that the stars respond to, one after another, each in what the earlier ones have left.
/// </summary>
internal static class ResponseFit
{
    public const string DepthName = "the visits' depth";

    /// <summary>The seeing and the sky. On real surveys a third condition gains next to nothing.</summary>
    private const int MaxHiddenConditions = 2;

    /// <summary>The slopes of a class of brightness from which its prior is estimated.</summary>
    private const int MaxSlopes = 5000;

    /// <param name="trends">The visit terms. Any responses that it has are replaced.</param>
    /// <param name="curves">The stars.</param>
    /// <param name="columns">The columns to try.</param>
    public static IReadOnlyList<CurveResponse> Run(
        Trends trends,
        IReadOnlyList<LightCurve> curves,
        IEnumerable<string> columns
    )
    {
        Trends visitsOnly = trends with { Responses = [] };
        VisitIndex? index = trends.Basis?.Index;
        LightCurve[] longer = [.. curves.Where(curve => curve.Count >= SlopeFit.MinLength)];
        var residuals = new CurveResiduals[longer.Length];
        Parallel.For(0, longer.Length, c => residuals[c] = visitsOnly.Subtract(longer[c]).Residuals);

        List<CurveResponse> responses = [];
        bool Admit(Regressor regressor)
        {
            var response = new CurveResponse(regressor, PriorsOf(regressor, residuals, index));
            if (response.Priors.All(prior => prior.IsNone))
                return false;
            Parallel.ForEach(residuals, curve => curve.Remove(response, index));
            responses.Add(response);
            return true;
        }

        foreach (string column in columns)
            Admit(new Regressor(column, []));
        if (index is null)
            return responses;

        Admit(HiddenConditions.Depth(DepthName, residuals, index));
        for (int number = 1; number <= MaxHiddenConditions; number++)
        {
            if (!Admit(HiddenConditions.Strongest($"hidden condition {number}", residuals, index)))
                break;
        }
        return responses;
    }

    private static SlopePrior[] PriorsOf(Regressor regressor, CurveResiduals[] curves, VisitIndex? index)
    {
        var priors = new SlopePrior[CurveResponse.ClassCount];
        Parallel.For(0, priors.Length, brightness =>
        {
            CurveResiduals[] own = [.. curves.Where(curve => curve.BrightnessClass == brightness)];
            IEnumerable<SlopeFit?> fits = own.Where((_, c) => c % (1 + (own.Length / MaxSlopes)) == 0)
                .Select(curve => curve.FitSlope(regressor, index));
            priors[brightness] = SlopePrior.Fit([.. fits.OfType<SlopeFit>().Select(fit => fit.Estimate)]);
        });
        return priors;
    }
}

using System.Globalization;
using UncleVal.Fitting;
using UncleVal.Photometry;
using UncleVal.Recipe;
using UncleVal.Statistics;

namespace UncleVal.Calibration;

/// <summary>What a user should know about the training data, and about a result that is not to be trusted.</summary>
internal static class TrainingWarnings
{
    /// <summary>
    /// With fewer measurements than this, u is uncertain by several per cent in some band or at some brightness.
    /// </summary>
    private const int FewMeasurements = 20_000;

    private const int FewCurvesInBand = 10;

    /// <summary>
    /// Surveys misjudge their errors by factors of a few. Beyond this, the unit or the column is wrong.
    /// </summary>
    private const double MaxFactor = 10;

    public static IEnumerable<string> OfData(TrainingData data)
    {
        if (data.Training.Measurements < FewMeasurements)
        {
            yield return $"The catalog is small ({data.Training.Curves.Count} constant light curves with "
                + $"{data.Training.Measurements} measurements to train on), so u is uncertain, above all for bright "
                + "stars. "
                + "More data would allow a closer fit.";
        }

        string[] thin =
        [
            .. data.Bands.Where(band => data.Training.Curves.Count(curve => curve.Band == band) < FewCurvesInBand),
        ];
        if (thin.Length > 0)
        {
            yield return $"There are fewer than {FewCurvesInBand} constant light curves to train on in "
                + $"{string.Join(", ", thin)}, so u is uncertain there.";
        }

        if (data.Validation.Curves.Count == 0)
        {
            yield return "There is no constant light curve to validate on, so the training data is used for that too. "
                + "Give more objects, or UncleCalibrateOptions.ValidationSet.";
        }
    }

    public static IEnumerable<string> OfResult(TrainingData data, FittedErrors errors, RecipeResult? comparison)
    {
        if (comparison is not null && comparison.Kept == comparison.Candidates[0])
        {
            yield return "Every fitted model did worse than the reported errors on the validation objects, so the "
                + "model leaves the errors as they are.";
        }

        if (data.TrainsOnVariables || 2 * data.Seen.Count(curve => curve.IsVariable) > data.Seen.Count)
        {
            yield return "Most of the stars vary, so their errors are learned from few of them, or from their "
                + "variation. Train on a whole field, where most stars are constant.";
        }

        // One band may be in a wrong unit while the others outnumber it.
        IEnumerable<string?> ofBands = data
            .Training.Curves.GroupBy(curve => curve.Band)
            .Where(band => band.Count() >= FewCurvesInBand)
            .Select(band => Implausible([.. band], errors, $" in {band.Key}"));
        if ((Implausible(data.Training.Curves, errors, "") ?? ofBands.OfType<string>().FirstOrDefault()) is { } warning)
            yield return warning;
    }

    /// <summary>Why no survey would have such errors, or null if one might.</summary>
    private static string? Implausible(IReadOnlyList<LightCurve> curves, FittedErrors errors, string where)
    {
        double u = Median.Of([.. Summarizer.Some(curves).Select(curve => errors.Sigma(curve)[0] / curve.FluxErr[0])]);
        string factor = u.ToString(u >= 10 ? "N0" : "G2", CultureInfo.InvariantCulture);
        return u is > MaxFactor or < 1 / MaxFactor
            ? $"The typical u{where} is {factor}, and no survey misjudges its errors by so much. Likely causes: the "
                + "stars are variable, magnitudes were read as fluxes (CatalogOptions.FluxUnit = mag), the flux and "
                + "its error are in different units, or the error column holds a variance."
            : null;
    }
}

using System.Globalization;
using UncleVal.Statistics;

namespace UncleVal.Applicability;

/// <summary>Finds how a catalog is unlike a model's training data, and words the likely causes.</summary>
internal static class Mismatches
{
    private const string Retrain = "Train a model on this catalog.";

    /// <summary>Errors that differ by more than this differ in their unit, and by less in their telescope.</summary>
    private const double UnitRatio = 30;

    /// <summary>Noise alone has a median |flux| / error of 0.67, and no survey's typical star has thousands.</summary>
    private const double MinSignal = 0.2;
    private const double MaxSignal = 2000;

    /// <summary>The magnitudes of nearly all the stars that surveys measure.</summary>
    private const double BrightestMagnitude = 5;
    private const double FaintestMagnitude = 30;

    /// <param name="domain">The model's.</param>
    /// <param name="survey">The catalog's survey, or null if it is not known.</param>
    /// <param name="camera">The catalog's camera, or null if it is not known.</param>
    /// <param name="sample">Some of its measurements. A column that they lack is not compared.</param>
    public static List<ModelMismatch> Find(ModelDomain domain, string? survey, string? camera, MeasurementSample sample)
    {
        List<ModelMismatch> found = [];
        bool isOtherSurvey = Differ(domain.Survey, survey);
        bool isOtherCamera = Differ(domain.Camera, camera);
        if (isOtherSurvey)
            found.Add(OfSurvey(domain.Survey!, survey!));
        if (isOtherCamera)
            found.Add(OfCamera(domain.Camera!, camera!));

        RangeComparison? Outside(string column) => RangeComparison.Outside(sample, column, domain.Ranges);
        string? knownCause = found.Count > 0 ? "the other " + found[0].Feature.ToLowerInvariant() + "." : null;

        // A wrong unit moves the flux and its error together, and is one finding.
        if (Outside(LightCurveColumns.FluxErr) is { } errors)
            found.Add(OfErrors(errors, knownCause));
        else if (Outside(sample.BrightnessColumn) is { } fluxes)
            found.Add(OfColumn(fluxes, knownCause));

        foreach (string column in sample.Columns.Skip(2))
        {
            bool isToldAlready = column == sample.BrightnessColumn || (isOtherCamera && IsDetectorPosition(column));
            if (!isToldAlready && Outside(column) is { } values)
                found.Add(OfColumn(values, knownCause));
        }
        return found;
    }

    private static bool Differ(string? trained, string? given) =>
        trained is not null && given is not null && trained != given;

    private static bool IsDetectorPosition(string column) =>
        column is LightCurveColumns.DetectorRho or LightCurveColumns.DetectorCosPhi or LightCurveColumns.DetectorSinPhi;

    private static ModelMismatch OfSurvey(string trained, string given) =>
        new(
            "Survey",
            $"The model was trained on the survey {trained}, but this catalog is from {given}. Each survey misjudges "
                + $"its errors in its own way. {Retrain}"
        );

    private static ModelMismatch OfCamera(string trained, string given) =>
        new(
            "Camera",
            $"The model was trained on the camera {trained}, but this catalog's detectors are those of {given}. "
                + $"{Retrain} If the camera is the same, name it with CatalogOptions.DetectorCenters."
        );

    private static ModelMismatch OfErrors(RangeComparison errors, string? knownCause) =>
        new(errors.Column, $"{BothRanges(errors)} {WrongColumn(errors) ?? WrongScale(errors, knownCause)}");

    /// <summary>The cause, where the fluxes and errors do not look like a survey's in any unit.</summary>
    private static string? WrongColumn(RangeComparison errors)
    {
        const double NearlyAll = 0.95;
        static bool LooksLikeMagnitude(SampledMeasurement item) =>
            item.Flux > BrightestMagnitude && item.Flux < FaintestMagnitude && item.FluxErr < 1;

        float[] signals = [.. errors.Measurements.Select(item => Math.Abs(item.Flux) / item.FluxErr)];
        if (errors.Measurements.Count(LooksLikeMagnitude) >= NearlyAll * signals.Length)
            return "Likely cause: magnitudes were read as fluxes. Say so with CatalogOptions.FluxUnit = mag.";
        return Median.Of(signals) is < MinSignal or > MaxSignal
            ? "Likely cause: the flux and its error are in different units, or the error's column holds a variance or "
                + "a "
                + "magnitude error. Name the right one with CatalogOptions.Columns[ColumnRole.FluxErr]."
            : null;
    }

    private static string WrongScale(RangeComparison errors, string? knownCause)
    {
        double factor = Math.Max(errors.Ratio, 1 / errors.Ratio);
        string direction = errors.Ratio > 1 ? "larger" : "smaller";
        string cause =
            factor > UnitRatio
                ? "a wrong flux unit, such as uJy for nJy, here or in training. Give the unit with "
                    + "CatalogOptions.FluxUnit or CatalogOptions.ZeroPoint."
                : $"another telescope, exposure time or zero point. {Retrain}";
        return $"At the same signal-to-noise ratio, the fluxes and their errors are about {Round(factor, digits: 1)} "
            + $"times {direction} here. Likely cause: {knownCause ?? cause}";
    }

    private static ModelMismatch OfColumn(RangeComparison values, string? knownCause) =>
        new(values.Column, $"{BothRanges(values)} Likely cause: {knownCause ?? CauseOf(values)}");

    private static string CauseOf(RangeComparison values) =>
        values.Column switch
        {
            LightCurveColumns.Flux or LightCurveColumns.ScienceFlux =>
                $"the stars are much {(values.Ratio > 1 ? "brighter" : "fainter")} than those that the model was "
                    + "trained on, or the flux is not in its error's unit.",
            LightCurveColumns.Seeing when values.Ratio > 1 =>
                "the seeing is in pixels. Give the PSF's full width at half maximum in arcseconds.",
            LightCurveColumns.Seeing =>
                "the seeing is the PSF's sigma or is in degrees, or it was in pixels in training. Give the PSF's full "
                    + "width at half maximum in arcseconds.",
            LightCurveColumns.SkyBg => "the sky is in another unit, or training had no nights like these.",
            LightCurveColumns.ExpTime => "the exposures are of another length, or their time is not in seconds.",
            _ when IsDetectorPosition(values.Column) => $"another camera. {Retrain}",
            _ => "the column has another unit or meaning than in training.",
        };

    private static string BothRanges(RangeComparison values)
    {
        string unit = values.Column switch
        {
            LightCurveColumns.Flux or LightCurveColumns.FluxErr or LightCurveColumns.ScienceFlux => " nJy",
            LightCurveColumns.Seeing => " arcsec",
            LightCurveColumns.ExpTime => " s",
            _ => "",
        };
        string Span(double low, double high) => $"{Round(low, digits: 2)} to {Round(high, digits: 2)}{unit}";
        string band = values.Band is null ? "" : $" in the band '{values.Band}'";
        return $"{values.Column}{band} is outside the model's range: {Span(values.Low, values.High)} in this catalog, "
            + $"and {Span(values.TrainingLow, values.TrainingHigh)} in training.";
    }

    /// <summary>Some significant digits, with an exponent only where the zeros would be hard to count.</summary>
    private static string Round(double value, int digits)
    {
        string scientific = value.ToString(digits == 1 ? "0e0" : "0.#e0", CultureInfo.InvariantCulture);
        double rounded = double.Parse(scientific, CultureInfo.InvariantCulture);
        bool isReadable = Math.Abs(rounded) is 0 or (>= 1e-4 and < 1e9);
        return isReadable ? rounded.ToString("#,0.#####", CultureInfo.InvariantCulture) : scientific;
    }
}

using UncleVal.Diagnostics;
using UncleVal.Figures;

namespace UncleVal.Page;

/// <summary>The page about a detrending: its order, and its explanations.</summary>
internal sealed class DetrendPage(DetrendTransformer model, DetrendedCurve[] sample)
{
    /// <summary>A fall in the scatter of less than this share is not worth a headline.</summary>
    private const double MinFall = 0.01;

    private DetrendSummary Summary => model.Summary;

    private bool LowersScatter =>
        Summary.ByBrightness is [var brightest, ..] && brightest.ScatterAfter < (1 - MinFall) * brightest.ScatterBefore;

    public string Write(string title)
    {
        string noCurves = $"No light curve has {DetrendedCurve.MinMeasurements} or more usable measurements.";
        string noScatter = sample.Length == 0 ? noCurves : "No light curve is bright enough to have a magnitude.";
        Html terms = Html.Figure(
            VisitTermFigure.Of(model.Model.Inner.Trends),
            "The data called for no zero point, sky offset or slope on any visit."
        );
        Html examples = Html.Figure(DetrendFigures.Examples(sample, model.Image == ImageKind.Difference), noCurves);
        Section[] sections =
        [
            new("gain", "What was gained", Html.Join(Gains(), Html.Figure(DetrendFigures.Scatter(sample), noScatter))),
            new(
                "noise",
                "How long the noise lasts",
                Html.Figure(NoiseBudgetFigure.Of(model.Summary), "The model does not say.")
            ),
            new("visits", "What was taken out", terms),
            new("examples", "Examples", examples),
        ];
        return PageFrame.Write(title, LowersScatter ? Tone.Good : Tone.Neutral, [.. Findings()], sections);
    }

    private static string Change(DetrendGain part) =>
        double.IsFinite(part.MagnitudeScatterBefore)
            ? $"from {1000 * part.MagnitudeScatterBefore:F1} to {1000 * part.MagnitudeScatterAfter:F1} mmag"
            : $"from {part.ScatterBefore:N0} to {part.ScatterAfter:N0} nJy";

    private IEnumerable<string> Findings()
    {
        IReadOnlyList<DetrendGain> parts = Summary.ByBrightness;
        if (!Summary.ChangesFluxes)
            yield return "No shared trend was found, so the fluxes are left as they are.";
        else if (LowersScatter)
            yield return $"Detrending takes the scatter of the brightest stars {Change(parts[0])}.";
        else if (parts.Count > 0)
            yield return "Detrending does not lower the typical scatter of the brightest stars.";
        else
            yield return "The light curves were detrended, but are too short to show what was gained.";

        if (parts.Count > 0)
        {
            int curves = parts.Sum(part => part.LightCurves);
            double before = parts.Sum(part => part.LookVariableBefore * part.LightCurves) / curves;
            double after = parts.Sum(part => part.LookVariableAfter * part.LightCurves) / curves;
            yield return $"Of {curves:N0} light curves, {before:0.0%} looked variable before, and {after:0.0%} do now.";
        }
        if (Summary.VisitTerms.Count > 0)
            yield return $"Fitted on {Summary.Visits:N0} visits: {string.Join(", ", Summary.VisitTerms)}.";
        if (Summary.Responses.Count > 0)
            yield return $"Some stars also respond in their own way to: {string.Join(", ", Summary.Responses)}.";
        foreach (string warning in Summary.Warnings)
            yield return warning;
    }

    private Html Gains()
    {
        if (Summary.ByBrightness.Count == 0)
            return default;
        IEnumerable<string[]> rows = Summary.ByBrightness.Select(part =>
            new[]
            {
                double.IsFinite(part.Magnitude) ? $"{part.Magnitude:F1}" : "faint",
                $"{part.LightCurves:N0}",
                Change(part),
                $"from {part.LookVariableBefore:0.0%} to {part.LookVariableAfter:0.0%}",
                $"{Math.Round(part.Gain, 3) + 0:+0.000;−0.000}"
                    + (double.IsFinite(part.GainUncertainty) ? $" ± {part.GainUncertainty:F3}" : ""),
            }
        );
        return Html.Join(
            Html.Table(["median magnitude", "light curves", "scatter", "look variable", "gain"], rows),
            Html.Note(
                "These are the light curves that the model was fitted to, in equal parts from bright to faint, with no "
                    + "variability filter. The scatter is the median standard deviation. A curve looks variable if its "
                    + "χ² has p < 0.001. The gain is the fall in the log score, in nats a measurement; it counts both "
                    + "the smaller scatter and the better errors."
            )
        );
    }
}

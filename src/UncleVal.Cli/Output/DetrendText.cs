using UncleVal.Cli.Text;

namespace UncleVal.Cli.Output;

/// <summary>Describes a detrending for a person to read.</summary>
internal static class DetrendText
{
    public static string Of(DetrendSummary summary)
    {
        List<string> lines = [];
        if (summary.VisitTerms.Count > 0)
            lines.Add($"Taken out of {summary.Visits:N0} visits: {string.Join(", ", summary.VisitTerms)}.");
        if (summary.Responses.Count > 0)
            lines.Add($"Taken out of the stars that respond to them: {string.Join(", ", summary.Responses)}.");
        if (!summary.ChangesFluxes)
            lines.Add("The stars show no shared trend, so the fluxes are left as they are.");
        if (summary.ByBrightness.Count > 0)
        {
            string[] headings = ["magnitude", "curves", "scatter before", "after", "look variable", "after", "gain"];
            lines.Add("");
            lines.Add(TextTable.Of([headings, .. summary.ByBrightness.Select(RowOf)]));
            lines.Add("The scatter is the median standard deviation. A curve looks variable if its χ² has p < 0.001.");
            lines.Add("The gain is in nats a measurement, over the reported fluxes and errors.");
            lines.Add("");
        }
        lines.Add(NoiseBudget(summary));
        return string.Join(Environment.NewLine, lines);
    }

    /// <summary>The parts of the noise against brightness, and the scatter of means against their length.</summary>
    public static string NoiseBudget(DetrendSummary summary)
    {
        List<string> lines = [];
        DetrendGain[] parts = [.. summary.ByBrightness.Where(part => double.IsFinite(part.WhiteNoise))];
        if (parts.Length > 0)
        {
            string season = summary.SeasonDays > 0 ? $"season ({summary.SeasonDays:G} d)" : "season";
            lines.Add(
                TextTable.Of([
                    ["magnitude", "white noise", "night", season],
                    .. parts.Select(NoiseOf),
                ])
            );
            lines.Add("");
        }
        if (summary.ByBinLength.Count > 0)
        {
            string[] headings = ["days in a bin", "measurements", "scatter of means", "by 1/√N", "width"];
            lines.Add(TextTable.Of([headings, .. summary.ByBinLength.Select(RowOf)]));
            lines.Add("The scatter is in errors of one measurement. The width is 1 when the means' errors are right.");
            lines.Add("");
        }
        return string.Join(Environment.NewLine, lines);
    }

    private static string[] NoiseOf(DetrendGain part)
    {
        // A star's magnitude changes by 1,086 mmag for each part of its flux, and AB magnitude 31.4 is 1 nJy.
        double millimagnitudesPerFlux = 1085.7 / Math.Pow(10, 0.4 * (31.4 - part.Magnitude));
        string Size(double flux) =>
            flux == 0 ? "none"
            : double.IsFinite(part.MagnitudeScatterBefore) ? $"{flux * millimagnitudesPerFlux:F1} mmag"
            : $"{flux:N0} nJy";
        return [MagnitudeOf(part), Size(part.WhiteNoise), Size(part.NightNoise), Size(part.SeasonNoise)];
    }

    private static string MagnitudeOf(DetrendGain part) =>
        double.IsFinite(part.Magnitude) ? $"{part.Magnitude:F1}" : "-";

    private static string[] RowOf(BinnedScatter bins) =>
        [
            $"{bins.Days:G}",
            $"{bins.Measurements:N0}",
            $"{bins.Scatter:F3}",
            $"{bins.ScatterIfWhite:F3}",
            NumberText.WithUncertainty(bins.Width, bins.WidthUncertainty),
        ];

    private static string[] RowOf(DetrendGain gain)
    {
        bool hasMagnitudes = double.IsFinite(gain.MagnitudeScatterBefore);
        string Scatter(double magnitudes, double flux) =>
            hasMagnitudes ? $"{1000 * magnitudes:F1} mmag" : $"{flux:N0} nJy";
        return
        [
            MagnitudeOf(gain),
            $"{gain.LightCurves:N0}",
            Scatter(gain.MagnitudeScatterBefore, gain.ScatterBefore),
            Scatter(gain.MagnitudeScatterAfter, gain.ScatterAfter),
            $"{gain.LookVariableBefore:0.0%}",
            $"{gain.LookVariableAfter:0.0%}",
            $"{Math.Round(gain.Gain, 3) + 0:+0.000;-0.000}"
                + (double.IsFinite(gain.GainUncertainty) ? $" ± {gain.GainUncertainty:F3}" : ""),
        ];
    }
}

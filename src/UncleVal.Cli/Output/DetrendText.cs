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
        return string.Join(Environment.NewLine, lines);
    }

    private static string[] RowOf(DetrendGain gain)
    {
        bool hasMagnitudes = double.IsFinite(gain.MagnitudeScatterBefore);
        string Scatter(double magnitudes, double flux) =>
            hasMagnitudes ? $"{1000 * magnitudes:F1} mmag" : $"{flux:N0} nJy";
        return
        [
            double.IsFinite(gain.Magnitude) ? $"{gain.Magnitude:F1}" : "-",
            $"{gain.LightCurves:N0}",
            Scatter(gain.MagnitudeScatterBefore, gain.ScatterBefore),
            Scatter(gain.MagnitudeScatterAfter, gain.ScatterAfter),
            $"{gain.LookVariableBefore:0.0%}",
            $"{gain.LookVariableAfter:0.0%}",
            $"{gain.Gain:+0.000;-0.000}",
        ];
    }
}

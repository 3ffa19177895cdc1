using UncleVal.Cli.Text;

namespace UncleVal.Cli.Output;

/// <summary>Describes a catalog for a person to read.</summary>
internal static class CatalogText
{
    private const int LabelWidth = 15;

    /// <summary>The AB magnitude of 1 nJy.</summary>
    private const double NanoJanskyMagnitude = 31.4;

    public static string Of(CatalogSummary summary, IReadOnlyList<TrainableCount> counts)
    {
        List<string> lines = [];
        void Add(string label, string text) =>
            lines.Add((label.Length > 0 ? label + ":" : "").PadRight(LabelWidth) + text);

        Add("Layout", $"{summary.Layout}, {summary.Files:N0} {(summary.Files == 1 ? "file" : "files")}");
        Add("Survey", summary.Survey ?? "not recognised");
        Add("Flux", $"{summary.FluxColumn} with {summary.ErrorColumn}, {EnumNames.Of(summary.Image)}");
        Add("Unit", summary.Unit);
        if (summary.UsableMeasurements > 0)
            Add("Median", Median(summary));

        string repeats = summary.RepeatedRows > 0 ? $", and {summary.RepeatedRows:N0} rows that repeat one" : "";
        Add("Objects", $"{summary.Objects:N0}{repeats}");
        Add("Measurements", $"{summary.Measurements:N0}, of which {summary.UsableMeasurements:N0} are usable");
        foreach (CutCount cut in summary.Cuts)
            Add("", $"{cut.Removed:N0} removed by {cut.Name}");
        if (summary.MissingFlags.Count > 0)
            Add("", $"not applied, since the catalog lacks them: {string.Join(", ", summary.MissingFlags)}");
        foreach (CutCount cut in summary.RecommendedCuts)
            Add("", $"{cut.Removed:N0} more kept out of default training and evaluation by {cut.Name}");

        long constantCurves = counts.Sum(count => count.ConstantLightCurves);
        long constantMeasurements = counts.Sum(count => count.ConstantMeasurements);
        Add(
            "Light curves",
            $"{summary.LightCurves:N0}, of which {constantCurves:N0} are constant and pass the cuts, "
                + $"with {constantMeasurements:N0} measurements"
        );
        if (summary.KnownVariableLightCurves > 0)
            Add("", $"{summary.KnownVariableLightCurves:N0} are of known variables");

        string covered = $"covering {summary.MeasurementsInVisitTable:N0} usable measurements";
        Add("Visit table", summary.VisitTable is null ? "none" : $"{summary.VisitTable}, {covered}");
        if (summary.ObjectTable is not null)
            Add("Object table", $"{summary.ObjectTable}, covering {summary.LightCurvesInObjectTable:N0} light curves");
        foreach (string note in summary.Notes)
            Add("Note", OptionNames.ToFlags(note));

        lines.Add("");
        lines.Add(BandTable(summary, counts));
        lines.Add("The last three columns count the constant light curves that are long enough to train on.");
        return string.Join(Environment.NewLine, lines);
    }

    /// <summary>With the magnitude, in which a wrong unit is seen at once.</summary>
    private static string Median(CatalogSummary summary)
    {
        static string Flux(double flux) => Math.Abs(flux) >= 1000 ? $"{flux:N0}" : $"{flux:G3}";

        string text = $"flux {Flux(summary.MedianFlux)} nJy, error {Flux(summary.MedianFluxErr)} nJy";
        if (summary.Image == ImageKind.Difference || summary.MedianFlux <= 0)
            return text;
        return $"{text} (AB magnitude {NanoJanskyMagnitude - (2.5 * Math.Log10(summary.MedianFlux)):F1})";
    }

    private static string BandTable(CatalogSummary summary, IReadOnlyList<TrainableCount> counts)
    {
        List<string[]> rows =
        [
            ["band", "measurements", "usable", "light curves", "train", "validation", "test"],
        ];
        foreach (BandCount band in summary.Bands)
        {
            long Trainable(DataSplit split) =>
                counts.Where(count => count.Band == band.Band && count.Split == split).Sum(count => count.LightCurves);

            long[] numbers =
            [
                band.Measurements,
                band.UsableMeasurements,
                band.LightCurves,
                Trainable(DataSplit.Train),
                Trainable(DataSplit.Validation),
                Trainable(DataSplit.Test),
            ];
            rows.Add([band.Band, .. numbers.Select(number => $"{number:N0}")]);
        }
        return TextTable.Of([.. rows]);
    }
}

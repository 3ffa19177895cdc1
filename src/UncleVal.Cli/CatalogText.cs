namespace UncleVal.Cli;

/// <summary>Describes a catalog for a person to read.</summary>
internal static class CatalogText
{
    public static string Of(CatalogSummary s, IReadOnlyList<TrainableCount> counts)
    {
        string?[] lines =
        [
            $"Layout:        {s.Layout}, {s.Files:N0} {(s.Files == 1 ? "file" : "files")}",
            $"Flux:          {s.FluxColumn} with {s.ErrorColumn}, {EnumNames.Of(s.Image)}",
            "Objects:       "
                + $"{s.Objects:N0}{(s.RepeatedRows > 0 ? $", and {s.RepeatedRows:N0} rows that repeat one" : "")}",
            $"Measurements:  {s.Measurements:N0}, of which {s.UsableMeasurements:N0} are usable",
            .. s.Cuts.Select(cut => $"               {cut.Removed:N0} removed by {cut.Name}"),
            s.MissingFlags.Count > 0
                ? $"               not applied, since the catalog lacks them: {string.Join(", ", s.MissingFlags)}"
                : null,
            $"Light curves:  {s.LightCurves:N0}, of which {counts.Sum(count => count.ConstantLightCurves):N0} are "
                + "constant and pass the cuts, "
                + $"with {counts.Sum(count => count.ConstantMeasurements):N0} measurements",
            s.KnownVariableLightCurves > 0
                ? $"               {s.KnownVariableLightCurves:N0} are of known variables"
                : null,
            "Visit table:   "
                + $"{(s.VisitTable is null ? "none" : $"{s.VisitTable}, covering {s.MeasurementsInVisitTable:N0} usable measurements")}",
            s.ObjectTable is null
                ? null
                : $"Object table:  {s.ObjectTable}, covering {s.LightCurvesInObjectTable:N0} light curves",
            "",
            TextTable.Of([
                ["band", "measurements", "usable", "light curves", "train", "validation", "test"],
                .. s.Bands.Select(band =>
                    (string[])
                        [
                            band.Band,
                            $"{band.Measurements:N0}",
                            $"{band.UsableMeasurements:N0}",
                            $"{band.LightCurves:N0}",
                            .. new[] { DataSplit.Train, DataSplit.Validation, DataSplit.Test }.Select(split =>
                                $"{counts.Where(count => count.Band == band.Band && count.Split == split).Sum(count => count.LightCurves):N0}"
                            ),
                        ]
                ),
            ]),
            "The last three columns count the constant light curves that are long enough to train on.",
        ];
        return string.Join(Environment.NewLine, lines.OfType<string>());
    }
}

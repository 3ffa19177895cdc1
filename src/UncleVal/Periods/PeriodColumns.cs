using UncleVal.Photometry;
using UncleVal.Results;
using UncleVal.Vetting;

namespace UncleVal.Periods;

/// <summary>The columns of the table of periods.</summary>
internal static class PeriodColumns
{
    /// <summary>The census is null unless it joined some ids.</summary>
    public static ResultTable<ObjectPeriod> Of(IReadOnlyList<ObjectPeriod> rows, SkyCensus? census)
    {
        var table = new ResultTable<ObjectPeriod>("periods", "A catalog's objects, by how surely they are periodic")
            .Id(rows.Any(row => row.Key.Text is not null), row => row.Key)
            .Position(rows.Any(row => !double.IsNaN(row.Ra)), row => row.Ra, row => row.Dec);
        WithPeriod(table)
            .Text(
                "sharedRhythm",
                "meta.code.qual",
                "The day, month or year, if many objects have this period near it",
                row => row.SharedRhythm
            )
            .Count("measurements", "Usable measurements", row => row.Measurements)
            .Number("spanDays", "d", "time.duration", "From the first of them to the last", row => row.SpanDays);

        IEnumerable<string> bands = rows.SelectMany(row => row.Amplitudes, (_, amplitude) => amplitude.Band).Distinct();
        foreach (string band in bands.Order(Comparer<string>.Create(Passbands.Compare)).DistinctBy(Suffix))
        {
            BandAmplitude In(ObjectPeriod row) =>
                row.Amplitudes.FirstOrDefault(own => own.Band == band, new(band, double.NaN, double.NaN));
            const string Ucd = "src.var.amplitude";
            table
                .Number($"amplitude_{Suffix(band)}", "mag", Ucd, "The fold's range in this band", row =>
                    In(row).Magnitudes
                )
                .Number($"fluxAmplitude_{Suffix(band)}", "nJy", Ucd, "The same in flux", row => In(row).Flux);
        }
        return census is null
            ? table
            : table.Text("joinedIds", "meta.id", "All the catalog's ids for the object", row =>
                string.Join(' ', census.IdsOf(row.Key))
            );
    }

    /// <summary>Adds the columns that depend on the object alone, and are the same for any bands.</summary>
    public static ResultTable<ObjectPeriod> WithPeriod(ResultTable<ObjectPeriod> table)
    {
        table
            .Number("period", "d", "time.period", "The best period; the orbit's for a binary", row => row.Period)
            .Number("periodErr", "d", "stat.error;time.period", "Error of period", row => row.PeriodErr)
            .Number("periodFalseAlarm", null, "stat.probability", "Chance of so good a fold with no period", row =>
                row.FalseAlarm
            )
            .Number("periodConfidence", null, "stat.probability", "Chance that this period is the right one", row =>
                row.Confidence
            )
            .Number("periodLogOdds", null, "stat.likelihood", "ln of the odds of a period against none", row =>
                row.LogOdds
            )
            .Number("epoch", "d", "time.epoch", "MJD of a maximum, or of a binary's deepest minimum", row => row.Epoch)
            .Flag("areTimesCorrected", "The search moved the times to the barycentre", row => row.AreTimesCorrected)
            .Text("shape", "meta.code.class", "The shape that fits the fold best", row => row.Shape)
            .Number("eclipseDays", "d", "time.duration", "Length of an eclipse or a transit", row => row.EclipseDays)
            .Number("r21", null, "src.var.amplitude;arith.ratio", "Second harmonic's amplitude over the first's", row =>
                row.R21
            )
            .Number("phi21", "rad", "time.phase;arith.diff", "phi2 - 2 phi1 of a cosine series", row => row.Phi21)
            .Number("r31", null, "src.var.amplitude;arith.ratio", "Third harmonic's amplitude over the first's", row =>
                row.R31
            )
            .Number("phi31", "rad", "time.phase;arith.diff", "phi3 - 3 phi1 of a cosine series", row => row.Phi31);
        foreach (int place in Enumerable.Range(0, PeriodSearch.RunnersUp))
        {
            AlternativePeriod In(ObjectPeriod row) =>
                place < row.RunnersUp.Count ? row.RunnersUp[place] : new(double.NaN, double.NaN, "");
            string name = $"period{place + 2}";
            table
                .Number(name, "d", "time.period", "A period that fits less well", row => In(row).Period)
                .Number($"{name}Confidence", null, "stat.probability", $"Chance that {name} is right", row =>
                    In(row).Confidence
                )
                .Text($"{name}Relation", "meta.code", $"What {name} is to period", row => In(row).Relation);
        }
        return table.Text("noPeriodReason", "meta.note", "Why there is no period", row => row.Reason);
    }

    /// <summary>A band's name in the letters that every format allows in a column's.</summary>
    private static string Suffix(string band) =>
        string.Concat(band.Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_'));
}

using UncleVal.Results;

namespace UncleVal.Search;

/// <summary>The columns of the table of variables.</summary>
internal static class VariableColumns
{
    public static ResultTable<ObjectVariability> Of(IReadOnlyList<ObjectVariability> rows)
    {
        ResultTable<ObjectVariability> table = new ResultTable<ObjectVariability>(
            "variables",
            "A catalog's objects, by how surely they vary"
        )
            .Id(rows.Any(row => row.Key.Text is not null), row => row.Key)
            .Position(rows.Any(row => !double.IsNaN(row.Ra)), row => row.Ra, row => row.Dec);
        WithVerdict(table, hasQValues: true)
            .Flag("isSuspect", "Shows a sign of an artefact", row => row.IsSuspect)
            .Text("suspectReasons", "meta.code.qual", "Those signs, joined by +", row => row.SuspectReasonsText);
        if (rows.Any(row => row.JoinedIds.Length > 0))
            table.Text("joinedIds", "meta.id.cross", "All its ids, if joined by position", row => row.JoinedIds);
        if (rows.Any(row => row.IsKnown is not null))
        {
            table
                .Flag("isKnown", "In the list of known variables; a variable that is not is new", row => row.IsKnown)
                .Text("knownName", "meta.id.assoc", "Its name in that list", row => row.KnownName)
                .Text("knownType", "src.class", "Its type in that list", row => row.KnownType);
        }
        return table;
    }

    /// <summary>Adds what the search says of an object. Alone, as the stage sees it, it has no q-value.</summary>
    public static ResultTable<ObjectVariability> WithVerdict(ResultTable<ObjectVariability> table, bool hasQValues)
    {
        table
            .Number("significance", null, "stat.snr", "pValue in Gaussian sigma, one-sided", row => row.Significance)
            .Number("pValue", null, "stat.probability", "Chance of as much evidence if constant", row => row.PValue);
        if (hasQValues)
        {
            table.Number("qValue", null, "stat.probability", "Least false discovery rate that lists it", row =>
                row.QValue
            );
        }
        table
            .Flag("isVariable", "Listed at the false discovery rate", row => row.IsTested ? row.IsVariable : null)
            .Flag("isTested", "Has enough measurements to be tested", row => row.IsTested)
            .Count("measurements", "Usable measurements", row => row.Measurements)
            .Count("bands", "Bands with a usable measurement", row => row.Bands)
            .Number("meanMagnitude", "mag", "phot.mag;stat.mean", "AB magnitude of the mean flux", row =>
                row.MeanMagnitude
            )
            .Number("amplitude", "mag", "src.var.amplitude", "Intrinsic rms, or its 95% limit", row => row.Amplitude)
            .Number("amplitudeErr", "mag", "stat.error;src.var.amplitude", "Error of amplitude", row =>
                row.AmplitudeErr
            )
            .Flag("isUpperLimit", "amplitude is a limit", row => float.IsNaN(row.Amplitude) ? null : row.IsUpperLimit)
            .Text("evidence", "meta.code", "What would have listed it alone", row =>
                row.IsVariable ? row.EvidenceText : null
            )
            .Text("kind", "src.class", "The best model of a variable", row => row.KindText)
            .Text("secondKind", "src.class", "The next best, if close", row => ObjectVariability.TextOf(row.SecondKind))
            .Number("eventTime", "d", "time.epoch", "MJD of the peak of an event or flare", row => row.EventTime)
            .Number("eventHeight", "nJy", "phot.flux.density", "Its height", row => row.EventHeight)
            .Number("eventDuration", "d", "time.duration", "Its width at half height", row => row.EventDuration)
            .Number("walkAmplitude", "mag", "src.var.amplitude", "Rms of the random walk", row => row.WalkAmplitude)
            .Number("walkTimescale", "d", "time.relax", "Its damping time", row => row.WalkTimescale)
            .Number("slope", "mag/yr", "arith.rate;phot.mag", "Slope of a straight line", row => row.Slope)
            .Number("period", "d", "time.period", "Period, if the odds for it are strong", row => row.Period)
            .Number("periodFalseAlarm", null, "stat.probability", "Chance of so good a fold", row =>
                row.PeriodFalseAlarm
            );
        foreach (VariabilityKind kind in Enum.GetValues<VariabilityKind>().Except([VariabilityKind.None]))
        {
            string name = ObjectVariability.TextOf(kind);
            table.Number($"{name}Evidence", null, "stat.likelihood", $"ln Bayes factor of {name}", row =>
                row.LogEvidence(kind)
            );
        }
        return table.Text("untestedReason", "meta.note", "Why it was not tested", row => row.UntestedReason);
    }
}

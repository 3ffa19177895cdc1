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
            .Position(rows.Any(row => !double.IsNaN(row.Ra)), row => row.Ra, row => row.Dec)
            .Number("significance", null, "stat.snr", "pValue in Gaussian sigma, one-sided", row => row.Significance)
            .Number("pValue", null, "stat.probability", "Chance of as much evidence if constant", row => row.PValue)
            .Number("qValue", null, "stat.probability", "Least false discovery rate that lists it", row => row.QValue)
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
}

namespace UncleVal.Search;

/// <summary>What the terminal and the report both say of a search.</summary>
internal static class SearchFindings
{
    public static IEnumerable<string> Of(VariableTable table)
    {
        string rate = $"false discovery rate of {table.FalseDiscoveryRate:0.####%}";
        if (table.Tested == 0)
        {
            yield return "No object has enough measurements to be tested.";
        }
        else if (table.Found == 0)
        {
            yield return $"0 of {table.Tested:N0} tested objects vary, at a {rate}.";
        }
        else
        {
            string expected = table.ExpectedFalse < 0.1 ? "fewer than 0.1" : $"about {table.ExpectedFalse:#,0.#}";
            yield return $"{table.Found:N0} of {table.Tested:N0} tested objects vary: "
                + $"{table.Found - table.Suspects:N0} clean and {table.Suspects:N0} suspect.";
            yield return $"The {rate} covers chance, not artefacts: {expected} are expected to be false by chance.";
        }
        if (table.Found > 0)
        {
            IEnumerable<string> kinds = table
                .Objects.Take(table.Found)
                .CountBy(row => row.KindText)
                .OrderByDescending(kind => kind.Value)
                .Select(kind => $"{kind.Value:N0} {kind.Key}");
            yield return $"By kind: {string.Join(", ", kinds)}.";
        }
        if (table.Tested > 0)
            yield return table.Noise;

        ObjectVariability[] known = [.. table.Objects.Where(row => row.IsKnown == true)];
        if (table.Objects is [{ IsKnown: not null }, ..])
        {
            int recovered = known.Count(row => row.IsVariable);
            yield return $"{recovered:N0} of the {known.Length:N0} known variables in the catalog are recovered "
                + $"({known.Count(row => !row.IsTested):N0} could not be tested), and {table.Found - recovered:N0} "
                + "candidates are new.";
        }
        int joined = table.Objects.Count(row => row.JoinedIds.Length > 0);
        if (joined > 0)
            yield return $"{joined:N0} objects have several ids, which were joined by position.";
        int untested = table.Objects.Count - table.Tested;
        if (untested > 0)
            yield return $"{untested:N0} more have too few measurements, and are listed as untested.";
    }
}

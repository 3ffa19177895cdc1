namespace UncleVal.Benchmarks.Speed;

internal static class DuckDbPeer
{
    /// <summary>Four of the five nested columns that scoring reads. The other, the band, is text.</summary>
    private static readonly string[] Fields = ["psfFlux", "psfFluxErr", "visit", "detector"];

    public static void Sum(string catalog) => Console.WriteLine(string.Join(' ', Sums(catalog)));

    public static object?[] Sums(string catalog)
    {
        string files = string.Join(", ", Surveys.Partitions(catalog).Select(DuckDb.Quote));
        string lists = string.Join(", ", Fields.Select(name => $"unnest({Surveys.Nest}.{name}) as {name}"));
        string sums = string.Join(", ", Fields.Select(name => $"sum({name})::double"));

        // Unnesting is quicker than list_sum.
        return DuckDb.Query($"select {sums} from (select {lists} from read_parquet([{files}]))")[0];
    }
}

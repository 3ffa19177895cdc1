using Microsoft.ML;
using UncleVal.LightCurves;
using UncleVal.LightCurves.Joins;
using UncleVal.Results;
using UncleVal.Rows;
using UncleVal.Splits;
using UncleVal.Tables;

namespace UncleVal.Vetting;

/// <summary>An entry of a list of known variables. What the list does not say is empty.</summary>
internal sealed record KnownVariable(string Name, string Type);

/// <summary>Looks objects up in the list of known variables that their catalog was loaded with.</summary>
internal static class KnownVariables
{
    /// <summary>The columns of VSX, the GCVS, SIMBAD, ASAS-SN and Gaia, the likeliest first.</summary>
    private static readonly string[] NameColumns =
    [
        "name",
        "main_id",
        "VarName",
        "asassn_name",
        "designation",
        "source_id",
        "objectId",
        "id",
    ];
    private static readonly string[] TypeColumns =
    [
        "type",
        "VarType",
        "variable_type",
        "otype",
        "class",
        "best_class_name",
    ];

    /// <summary>The entry of each of these ids that is known, or null if the curves do not lead to a list.</summary>
    public static Dictionary<ObjectKey, KnownVariable>? Of(IDataView curves, IEnumerable<Source> wanted)
    {
        while (curves is DerivedView derived)
            curves = derived.Source;
        if (curves is not LightCurveView { Catalog.KnownVariables: { } list })
            return null;

        Source[] sources = [.. wanted];
        var matches = new ObjectMatch[sources.Length];
        double[] ra = Array.ConvertAll(sources, source => source.Ra);
        double[] dec = Array.ConvertAll(sources, source => source.Dec);
        if (list.JoinsById)
            list.Find(KeysOf(sources), matches);
        else
            list.Find(ra, dec, selected: Array.ConvertAll(sources, _ => true), matches);

        Dictionary<ObjectKey, KnownVariable> entries = [];
        foreach (
            var inFile in matches
                .Zip(sources)
                .Where(pair => pair.First.File is not null)
                .GroupBy(pair => pair.First.File!)
        )
        {
            List<string>? name = TextsOf(inFile.Key, NameColumns);
            List<string>? type = TextsOf(inFile.Key, TypeColumns);
            foreach ((ObjectMatch match, Source own) in inFile)
                entries[own.Id] = new KnownVariable(name?[match.Row] ?? "", type?[match.Row] ?? "");
        }
        return entries;
    }

    /// <summary>The ids as the list is indexed by them.</summary>
    private static long[] KeysOf(Source[] sources)
    {
        var ids = new TextData
        {
            Count = sources.Length,
            Dictionary = [.. sources.Select(source => source.Id.ToString())],
            Codes = [.. Enumerable.Range(0, sources.Length)],
        };
        return new TypedColumn("", new TableColumn("objectId", ValueKind.Text)) { Data = ids }.Keys(allowText: true);
    }

    private static List<string>? TextsOf(LookupTable file, string[] names)
    {
        static string[] Texts(TypedColumn column) =>
            [.. Enumerable.Range(0, column.Data.Count).Select(row => Cells.Text(column.Data, row)?.Trim() ?? "")];
        return file.Columns.Find(names) is { Kind: not ValueKind.Unsupported } found
            ? file.Read([found], Texts)[0]
            : null;
    }
}

using Microsoft.ML;
using Microsoft.ML.Data;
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

    /// <summary>The entry for each id that is known, or null if there is no list.</summary>
    public static Dictionary<ObjectKey, KnownVariable>? Of(
        IDataView curves,
        InputColumnNames names,
        CurveScan scan,
        Cluster? cluster
    )
    {
        if (!curves.Schema.Has(LightCurveColumns.IsKnownVariable))
            return null;
        List<Source> known = Marked(curves, names, scan);
        cluster?.Merge(writer => known.ForEach(own => own.Write(writer)), other => known.Add(Source.Read(other)));

        // Only the loader's own view leads back to the list. After any other stage, the mark is all that is left.
        var matches = new ObjectMatch[known.Count];
        ObjectTable? list = (curves as LightCurveView)?.Catalog.KnownVariables;
        if (list is { JoinsById: true })
            list.Find(KeysOf(known), matches);
        else
            list?.Find(
                [.. known.Select(own => own.Ra)],
                [.. known.Select(own => own.Dec)],
                [.. known.Select(_ => true)],
                matches
            );

        Dictionary<ObjectKey, KnownVariable> entries = [];
        foreach (var inFile in matches.Zip(known).GroupBy(pair => pair.First.File))
        {
            List<string>? name = TextsOf(inFile.Key, NameColumns);
            List<string>? type = TextsOf(inFile.Key, TypeColumns);
            foreach ((ObjectMatch match, Source own) in inFile)
                entries[own.Id] = new KnownVariable(name?[match.Row] ?? "", type?[match.Row] ?? "");
        }
        return entries;
    }

    /// <summary>The id and position of each row that the loader has marked as known.</summary>
    private static List<Source> Marked(IDataView curves, InputColumnNames names, CurveScan scan)
    {
        DataViewSchema.Column id = curves.Schema.Label(names.ObjectId);
        DataViewSchema.Column mark = curves.Schema.Flag(LightCurveColumns.IsKnownVariable);
        var position = new ExposureColumns(curves.Schema, [LightCurveColumns.Ra, LightCurveColumns.Dec]);
        List<Source>[] shares = scan.Run(curves, [id, mark, .. position.All], (cursor, moveNext) =>
        {
            Func<ObjectKey> readId = LabelReaders.ObjectId(cursor, id);
            ValueGetter<bool> readMark = cursor.GetGetter<bool>(mark);
            ExposureColumns.Row positions = position.Open(cursor);
            Photometry.LightCurve curve = position.NewCurve([]);
            List<Source> marked = [];
            for (bool isKnown = false; moveNext(); )
            {
                readMark(ref isKnown);
                positions.CopyTo(curve);
                if (isKnown)
                    marked.Add(new Source(readId(), "", curve.Ra, curve.Dec, 0, 0, 0));
            }
            return marked;
        });
        return [.. shares.SelectMany(share => share)];
    }

    /// <summary>The ids as the list is indexed by them.</summary>
    private static long[] KeysOf(List<Source> sources)
    {
        var ids = new TextData
        {
            Count = sources.Count,
            Dictionary = [.. sources.Select(source => source.Id.ToString())],
            Codes = [.. Enumerable.Range(0, sources.Count)],
        };
        return new TypedColumn("", new TableColumn("objectId", ValueKind.Text)) { Data = ids }.Keys(allowText: true);
    }

    private static List<string>? TextsOf(LookupTable? file, string[] names)
    {
        static string[] Texts(TypedColumn column) =>
            [.. Enumerable.Range(0, column.Data.Count).Select(row => Cells.Text(column.Data, row)?.Trim() ?? "")];
        return file?.Columns.Find(names) is { Kind: not ValueKind.Unsupported } found
            ? file.Read([found], Texts)[0]
            : null;
    }
}

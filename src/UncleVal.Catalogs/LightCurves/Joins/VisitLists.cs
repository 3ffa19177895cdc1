using System.Globalization;
using UncleVal.Conventions;
using UncleVal.Conventions.Surveys;
using UncleVal.Formats;
using UncleVal.Storage;
using UncleVal.Storage.Remote;
using UncleVal.Tables;

namespace UncleVal.LightCurves.Joins;

/// <summary>Reads a list of visits from a table of any format, or from a text of nothing but ids.</summary>
internal static class VisitLists
{
    /// <summary>Rubin's lists of bad visits call them exposures.</summary>
    private static readonly string[] Names =
    [
        .. PlainTables.NamesOf(ColumnRole.Visit),
        "exposure",
        "exposureId",
        "expId",
    ];

    public static List<long> Read(string path)
    {
        IStorage storage = Storages.For(path);
        if (BareIds(storage, path) is { } ids)
            return ids;

        var table = new LookupTable(TableFiles.Open(storage, path), []);
        ColumnFinder columns = table.Columns;
        TableColumn column = columns.Find(Names)
            ?? (columns.Columns is [var only] ? only : null)
            ?? throw new UncleValException(
                $"'{path}' has no column of visits, such as visit, visitId or exposure. Rename the column, or list "
                    + $"whole numbers only. Its columns are: {columns}."
            );
        return table.Read([column], values => values.Integers())[0].FindAll(visit => visit != -1);
    }

    /// <summary>
    /// The ids of a text in which '#' starts a comment, or null when it begins with anything else than an id.
    /// </summary>
    private static List<long>? BareIds(IStorage storage, string path)
    {
        using var reader = new StreamReader(storage.OpenRead(path));
        List<long> ids = [];
        while (reader.ReadLine() is { } line)
        {
            foreach (string word in line.Split('#')[0].Split([',', ' ', '\t'], StringSplitOptions.RemoveEmptyEntries))
            {
                if (long.TryParse(word, CultureInfo.InvariantCulture, out long id))
                {
                    ids.Add(id);
                }
                else if (ids.Count == 0)
                {
                    return null;
                }
                else
                {
                    throw new UncleValException(
                        $"'{path}' holds {ParseErrors.Quote(word)}, which is not a visit id. List whole numbers only."
                    );
                }
            }
        }
        return ids;
    }
}

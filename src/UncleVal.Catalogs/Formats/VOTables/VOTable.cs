using UncleVal.Formats.Rows;
using UncleVal.Storage;

namespace UncleVal.Formats.VOTables;

/// <summary>The first table of results in a VOTable, serialised as TABLEDATA, BINARY or BINARY2.</summary>
internal sealed class VOTable : RowTable
{
    private const string Format = "a VOTable";

    private readonly Action? onOverflow;

    private VOTable(TableSource source, List<VOTableField> fields, Action? onOverflow)
        : base(source, Format, fields.Select(field => field.Column)) => this.onOverflow = onOverflow;

    /// <summary>
    /// Opens the table. A service's mark that it left rows out follows the rows, so only reading finds it.
    /// </summary>
    /// <param name="source">The file.</param>
    /// <param name="onOverflow">Called when reading finds that mark. Without it the mark is an error.</param>
    public static VOTable Open(TableSource source, Action? onOverflow = null) =>
        ParseErrors.Guard(source.Name, Format, () =>
        {
            using var document = new VOTableDocument(source.Open());
            List<VOTableField> fields = document.ReadFields();
            ThrowIfError(source, document);
            return fields.Count > 0
                ? new VOTable(source, fields, onOverflow)
                : throw new InvalidDataException(
                    "it holds no table with columns. Check that it is the result you meant."
                );
        });

    protected override IRowReader OpenRows(int segment) => new RowReader(this);

    private static void ThrowIfError(TableSource source, VOTableDocument document)
    {
        if (document.Error is { } error)
            throw new UncleValException($"'{source.Name}' is an error reply from the service, not a result: {error}");
    }

    private sealed class RowReader(VOTable table) : IRowReader
    {
        private readonly VOTableDocument document = new(table.Source.Open());
        private Func<ColumnBuilder?[], bool>? readRow;

        public bool ReadRow(ColumnBuilder?[] builders)
        {
            if ((readRow ??= Begin())(builders))
                return true;
            document.ReadToEnd();
            ThrowIfError(table.Source, document);
            if (document.Overflowed && table.onOverflow is null)
            {
                throw new UncleValException(
                    $"'{table.Name}' is incomplete: the service cut the result short (QUERY_STATUS is OVERFLOW). "
                        + "Run the query with a higher row limit, or delete that INFO element from the file to use the "
                        + "rows as they are."
                );
            }
            if (document.Overflowed)
                table.onOverflow!();
            return false;
        }

        public void Dispose() => document.Dispose();

        private Func<ColumnBuilder?[], bool> Begin()
        {
            List<VOTableField> fields = document.ReadFields();
            return document.Xml.LocalName switch
            {
                "FITS" or "PARQUET" => throw new InvalidDataException(
                    $"its rows are serialised as {document.Xml.LocalName}. "
                        + "Ask for TABLEDATA or BINARY2, or for that format by itself."
                ),
                _ when document.Xml.IsEmptyElement => _ => false,
                "TABLEDATA" => new TextRows(document, fields).ReadRow,
                "BINARY" or "BINARY2" => new BinaryRows(document, fields).ReadRow,
                _ => _ => false,
            };
        }
    }
}

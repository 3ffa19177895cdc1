using UncleVal.Formats.Feather;
using UncleVal.Formats.Fits;
using UncleVal.Formats.Parquet.Reading;
using UncleVal.Formats.Records;
using UncleVal.Formats.Rows;
using UncleVal.Formats.Text;
using UncleVal.Formats.VOTables;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Formats;

/// <summary>
/// Opens a table file of any format. The content decides the format; only plain text has no mark of its own.
/// </summary>
internal static class TableFiles
{
    /// <param name="storage">Where the file is.</param>
    /// <param name="path">Its path there.</param>
    /// <param name="skipsOddRows">Whether delimited text may have <see cref="OddRows"/>.</param>
    public static ITable Open(IStorage storage, string path, bool skipsOddRows = false)
    {
        // Looking at the start of a remote file would cost a round trip for each partition.
        if (storage is not LocalStorage && TableNames.IsParquet(path))
            return ParquetTable.Open(storage, path);

        var source = new TableSource(storage, path);
        ReadOnlySpan<byte> start = source.Start;
        if (start.StartsWith("PAR1"u8) || start.StartsWith("PARE"u8))
        {
            return source.IsCompressed
                ? throw Refuse("is a gzipped Parquet file. Unpack it with gunzip.")
                : ParquetTable.Open(storage, path);
        }

        if (start.StartsWith("SIMPLE  ="u8))
            return FitsTable.Open(source);
        if (FeatherTable.Marks(start))
            return FeatherTable.Open(source);
        if (start.StartsWith("Obj\x01"u8))
            return RecordTable.Open(source, "Avro", RecordFiles.OfAvro);
        if (UnreadFormat(start) is { } problem)
            throw Refuse(problem);

        ReadOnlySpan<char> text = TextEncodings.Preview(source.Start).AsSpan().TrimStart();
        if (
            text.StartsWith("<!doctype html", StringComparison.OrdinalIgnoreCase)
            || text.StartsWith("<html", StringComparison.OrdinalIgnoreCase)
        )
        {
            throw Refuse("is a web page, not a table. Download the table itself; the site may want you to log in.");
        }
        if (
            text.StartsWith("<?")
            || text.StartsWith("<!")
            || (text.StartsWith('<') && text.Contains("VOTABLE", StringComparison.Ordinal))
        )
        {
            return VOTable.Open(source);
        }

        if (text.StartsWith('#') && text[1..].TrimStart().StartsWith("%ECSV"))
            return EcsvTable.Open(source);
        if (text is ['{', ..] || (text is ['[', ..] && text[1..].TrimStart() is ['{' or ']', ..]))
            return RecordTable.Open(source, "JSON", RecordFiles.OfJson);
        if (FixedWidthHeaders.IsIpac(text))
            return FixedWidthTable.Open(source, "an IPAC table", FixedWidthHeaders.OfIpac);
        if (text.Contains(FixedWidthHeaders.JournalMark, StringComparison.OrdinalIgnoreCase))
            return FixedWidthTable.Open(source, "a machine-readable table", FixedWidthHeaders.OfJournal);
        if (text.Contains("\nVARLIST:", StringComparison.Ordinal))
        {
            throw Refuse(
                "is in SNANA's text format, which cannot be read as it is. Write its OBS lines as a table; "
                    + "sncosmo.read_snana_ascii reads them."
            );
        }

        if (TableNames.BinaryFormat(path) is { } format)
        {
            throw Refuse(
                $"does not begin as a {format} file does. It is damaged or misnamed: get it again, or rename it."
            );
        }
        return text.Contains('\0')
            ? throw Refuse(
                "is not a table in a known format. Give Parquet, CSV, ECSV, IPAC, VOTable, FITS, Feather, JSON or Avro."
            )
            : CsvTable.Open(source, skipsOddRows);

        UncleValException Refuse(string reason) => new($"'{path}' {reason}");
    }

    /// <summary>What to say of files that people take for tables.</summary>
    private static string? UnreadFormat(ReadOnlySpan<byte> start) =>
        start switch
        {
            [] => "is empty. Get it again.",
            [(byte)'P', (byte)'K', 3, 4, ..] =>
                "is a zip archive or a spreadsheet. Unpack it, or save the sheet as CSV.",
            [0xD0, 0xCF, 0x11, 0xE0, ..] => "is an Excel workbook. Save the sheet as CSV.",
            [0x28, 0xB5, 0x2F, 0xFD, ..]
            or [0xFD, 0x37, 0x7A, 0x58, ..]
            or [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, ..] =>
                "is compressed with zstd, xz or bzip2. Unpack it, or compress it with gzip.",
            [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => "is an HDF5 file. Convert it to Parquet.",
            _ when start.StartsWith("FEA1"u8) => "is in Feather version 1. Write it again as version 2, or as Parquet.",
            _ when start.StartsWith("version https://git-lfs"u8) =>
                "is a Git LFS pointer, not the data. Run 'git lfs pull'.",
            _ => null,
        };
}

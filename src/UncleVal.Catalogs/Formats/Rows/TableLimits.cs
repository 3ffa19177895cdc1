namespace UncleVal.Formats.Rows;

/// <summary>The sizes past which a table file is refused rather than read. docs/catalogs.md lists them.</summary>
internal static class TableLimits
{
    public const int Columns = 20_000;

    /// <summary>A row of a text or FITS table, or one cell of any table, in characters or bytes.</summary>
    public const int FieldSize = 1 << 25;

    /// <summary>What stands before the rows of a text table, in characters, or one FITS header, in bytes.</summary>
    public const int HeaderSize = 1 << 23;

    /// <summary>The depth of XML elements, YAML collections and Arrow types.</summary>
    public const int Nesting = 64;

    /// <summary>Refuses a size that a file declares, before anything is allocated for it.</summary>
    public static int Check(long size, int limit, string what)
    {
        if (size < 0)
            throw new InvalidDataException($"{what} is negative. The file is damaged: get it again.");
        if (size > limit)
            throw Exceeded(limit, what);
        return (int)size;
    }

    public static InvalidDataException Exceeded(int limit, string what) =>
        new(
            FormattableString.Invariant(
                $"{what} is over the limit of {limit:N0}. Unless the file is damaged, convert it to Parquet."
            )
        );
}

namespace UncleVal.Tables;

/// <summary>
/// The sizes past which a catalog is refused rather than left to exhaust the memory. The manual states them.
/// </summary>
internal static class Limits
{
    /// <summary>Measurements of one object.</summary>
    public const int CurveLength = 10_000_000;

    /// <summary>Leaf columns of a Parquet file.</summary>
    public const int Columns = 100_000;

    /// <summary>Levels of groups in a Parquet schema.</summary>
    public const int Nesting = 64;

    /// <summary>Bytes in one text value of a Parquet file.</summary>
    public const int TextBytes = 16 << 20;

    /// <summary>Different band names in a catalog.</summary>
    public const int Bands = 1000;

    /// <summary>Rows of a table that is joined in memory: visits, or objects matched by id.</summary>
    public const int LookupRows = 100_000_000;
}

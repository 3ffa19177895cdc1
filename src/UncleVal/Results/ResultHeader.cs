using UncleVal.Tables;

namespace UncleVal.Results;

/// <summary>What a file of results says besides its rows.</summary>
internal sealed record ResultHeader(
    string Name,
    string Description,
    ColumnHeader[] Columns,
    (string Name, string Value)[] Provenance
);

/// <summary>What a file says of one column.</summary>
/// <param name="Stored">Its name, its type and its unit, as the IVOA's VOUnits spell it: nJy, mag, d, deg.</param>
/// <param name="Ucd">Its meaning in the IVOA's Unified Content Descriptors (UCD1+).</param>
/// <param name="Description">Its meaning in words.</param>
internal sealed record ColumnHeader(TableColumn Stored, string Ucd, string Description);

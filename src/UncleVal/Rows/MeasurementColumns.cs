using Microsoft.ML;
using UncleVal.LightCurves;

namespace UncleVal.Rows;

/// <summary>The columns of a schema from which measurements are read, checked.</summary>
internal sealed class MeasurementColumns
{
    /// <param name="schema">The view's schema.</param>
    /// <param name="names">The view's names for the standard columns.</param>
    /// <param name="wanted">Numeric columns to read besides the flux and its error.</param>
    /// <param name="readsBand">Whether the band is read too.</param>
    public MeasurementColumns(
        DataViewSchema schema,
        InputColumnNames names,
        IEnumerable<string> wanted,
        bool readsBand = true
    )
    {
        Names = wanted
            .Prepend(LightCurveColumns.FluxErr)
            .Prepend(LightCurveColumns.Flux)
            .Distinct()
            .Select(string.Intern)
            .ToArray();
        ByDetector =
        [
            .. Names.Select(name => schema.Has(names[name]) ? null : CurveAnnotations.ByDetector(schema, name)),
        ];
        Values =
        [
            .. Names.Select(
                (name, i) => schema.Numbers(ByDetector[i] is null ? names[name] : LightCurveColumns.Detector)
            ),
        ];
        Band = readsBand ? schema.Label(names.Band) : null;
    }

    /// <summary>
    /// The standard names, starting with the flux and its error. They are interned, so that they compare quickly.
    /// </summary>
    public IReadOnlyList<string> Names { get; }

    public IReadOnlyList<DataViewSchema.Column> Values { get; }

    /// <summary>
    /// For a coordinate that the view gives only as a table of detectors, that table; its place in <see cref="Values"/>
    /// then holds the detector. Null for any other column.
    /// </summary>
    public IReadOnlyList<float[]?> ByDetector { get; }

    public DataViewSchema.Column? Band { get; }

    /// <summary>
    /// The bands of the model that will get the measurements, which may be the catalog's stored names.
    /// </summary>
    public IReadOnlyList<string>? KnownBands { get; init; }

    /// <summary>Whether a row is a light curve rather than one measurement.</summary>
    public bool HoldsCurves => Values[0].IsVector();

    /// <summary>What must be active.</summary>
    public IReadOnlyList<DataViewSchema.Column> All => Band is { } band ? [.. Values, band] : Values;

    /// <summary>Whether a view can give a column, given the view's name for it.</summary>
    public static bool CanRead(DataViewSchema schema, string name) =>
        schema.Has(name) || CurveAnnotations.ByDetector(schema, name) is not null;

    /// <summary>Reads a row's band, by the name among the <see cref="KnownBands"/> if it has one there.</summary>
    public Func<string>? BandReader(DataViewRow row)
    {
        if (Band is not { } band)
            return null;
        Func<string> read = LabelReaders.Band(row, band);
        return KnownBands is null ? read : new StoredBands(band).AsKnown(read, KnownBands);
    }
}

using Microsoft.ML;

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
        Values = [.. Names.Select(name => schema.Numbers(names[name]))];
        Band = readsBand ? schema.Label(names.Band) : null;
    }

    /// <summary>
    /// The standard names, starting with the flux and its error. They are interned, so that they compare quickly.
    /// </summary>
    public IReadOnlyList<string> Names { get; }

    public IReadOnlyList<DataViewSchema.Column> Values { get; }

    public DataViewSchema.Column? Band { get; }

    /// <summary>Whether a row is a light curve rather than one measurement.</summary>
    public bool HoldsCurves => Values[0].IsVector();

    /// <summary>What must be active.</summary>
    public IReadOnlyList<DataViewSchema.Column> All => Band is { } band ? [.. Values, band] : Values;
}

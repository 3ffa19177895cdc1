using UncleVal.Photometry;

namespace UncleVal.LightCurves.Measurements;

/// <summary>
/// Measurements with what it takes to make light curves of them. A row is an object of a nested table or one
/// measurement of a flat one. A span is empty where the catalog lacks the column.
/// </summary>
internal abstract class MeasurementBatch : IMeasurements
{
    public int Count { get; protected set; }

    public int RowCount { get; protected set; }

    /// <summary>Row r has the measurements from Offsets[r] up to Offsets[r + 1]. Null for a flat table.</summary>
    public int[]? Offsets { get; protected set; }

    public IReadOnlyList<string> BandNames { get; protected set; } = [];

    /// <summary>Whether measurements of one object, band and time are copies, as in the histories of alerts.</summary>
    public bool RepeatsEpochs { get; init; }

    public abstract ReadOnlySpan<int> Bands { get; }

    /// <summary>Whether each measurement belongs in a light curve. Empty when all do.</summary>
    public abstract ReadOnlySpan<bool> Usable { get; }

    /// <summary>Each row's object id, or a hash of it where it is text.</summary>
    public abstract ReadOnlySpan<long> Keys { get; }

    /// <summary>Each row's right ascension in degrees.</summary>
    public abstract ReadOnlySpan<double> Ra { get; }

    /// <summary>Each row's declination in degrees.</summary>
    public abstract ReadOnlySpan<double> Dec { get; }

    /// <summary>Each measurement's Modified Julian Date.</summary>
    public abstract ReadOnlySpan<double> Mjd { get; }

    /// <summary>Each measurement's visit, or −1.</summary>
    public abstract ReadOnlySpan<long> Visits { get; }

    /// <summary>Each measurement's detector, or −1.</summary>
    public abstract ReadOnlySpan<long> Detectors { get; }

    public abstract string IdText(int row);

    public abstract ReadOnlySpan<float> Values(string column);

    /// <summary>Writes a scalar column of the light-curve view for each pair of a row and a band's code.</summary>
    public abstract void ObjectValues(
        string column,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<int> bands,
        Span<float> values
    );
}

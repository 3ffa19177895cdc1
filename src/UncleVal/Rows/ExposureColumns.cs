using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Photometry;

namespace UncleVal.Rows;

/// <summary>
/// Those of a schema's columns that tell when and where a measurement was made. All are optional, and one that does not
/// hold numbers is taken to be absent.
/// </summary>
internal sealed class ExposureColumns
{
    /// <summary>The names of all such columns.</summary>
    public static readonly string[] Names =
    [
        LightCurveColumns.Visit,
        LightCurveColumns.Mjd,
        LightCurveColumns.Detector,
        LightCurveColumns.Ra,
        LightCurveColumns.Dec,
    ];

    private readonly Dictionary<string, DataViewSchema.Column> columns = [];

    /// <param name="schema">The view's schema.</param>
    /// <param name="wanted">Column names, of which those among <see cref="Names"/> are looked for.</param>
    public ExposureColumns(DataViewSchema schema, IEnumerable<string> wanted)
    {
        foreach (string name in Names.Intersect(wanted))
        {
            if (schema.GetColumnOrNull(name) is { } column && column.ItemType() is NumberDataViewType)
                columns[name] = column;
        }
    }

    /// <summary>What must be active.</summary>
    public IEnumerable<DataViewSchema.Column> All => columns.Values;

    public bool Has(string name) => columns.ContainsKey(name);

    /// <summary>An empty curve with room for these columns.</summary>
    public LightCurve NewCurve(IReadOnlyList<string> numericColumns) =>
        new(numericColumns) { HasVisits = Has(LightCurveColumns.Visit), HasTimes = Has(LightCurveColumns.Mjd) };

    public Row Open(DataViewRow row) => new(this, row);

    /// <summary>Reads whichever row a cursor is on.</summary>
    internal sealed class Row(ExposureColumns owner, DataViewRow row)
    {
        private readonly NumberReader<long>? visits = owner.Reader<long>(row, LightCurveColumns.Visit);
        private readonly NumberReader<double>? times = owner.Reader<double>(row, LightCurveColumns.Mjd);
        private readonly NumberReader<float>? detectors = owner.Reader<float>(row, LightCurveColumns.Detector);
        private readonly NumberReader<double>? ra = owner.Reader<double>(row, LightCurveColumns.Ra);
        private readonly NumberReader<double>? dec = owner.Reader<double>(row, LightCurveColumns.Dec);
        private readonly float[] position = new float[2];

        /// <summary>The keys of a row of so many measurements. They hold until the next read.</summary>
        public ExposureKeys Keys(int count)
        {
            position[0] = (float)First(ra);
            position[1] = (float)First(dec);
            return new ExposureKeys
            {
                Visits = Read(visits, count),
                Mjd = Read(times, count),
                Detectors = Read(detectors, count),
                Ra = position.AsSpan(0, 1),
                Dec = position.AsSpan(1, 1),
            };
        }

        /// <summary>Fills in the visits, times and position of a curve that already has the row's length.</summary>
        public void CopyTo(LightCurve curve)
        {
            Copy(Read(visits, curve.Count), curve.Visits, missing: -1);
            Copy(Read(times, curve.Count), curve.Mjd, missing: double.NaN);
            curve.Ra = First(ra);
            curve.Dec = First(dec);
        }

        /// <summary>Empty unless the row has one value for each measurement.</summary>
        private static ReadOnlySpan<T> Read<T>(NumberReader<T>? reader, int count)
            where T : unmanaged, System.Numerics.INumberBase<T> =>
            reader is not null && reader.Read().Length == count ? reader.Last : [];

        private static double First(NumberReader<double>? reader) =>
            reader is not null && reader.Read() is [double first, ..] ? first : double.NaN;

        private static void Copy<T>(ReadOnlySpan<T> values, Span<T> target, T missing)
        {
            if (values.IsEmpty)
                target.Fill(missing);
            else
                values.CopyTo(target);
        }
    }

    private NumberReader<T>? Reader<T>(DataViewRow row, string name)
        where T : unmanaged, System.Numerics.INumberBase<T> =>
        columns.TryGetValue(name, out DataViewSchema.Column column) ? NumberReader<T>.Create(row, column) : null;
}

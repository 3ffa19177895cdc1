using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.LightCurves;
using UncleVal.Photometry;
using UncleVal.Splits;

namespace UncleVal.Rows.Objects;

/// <summary>
/// Reads each row as one object. Its band is one label, or a vector of text with a band for each measurement. What the
/// survey's recommended flags remove is left out.
/// </summary>
internal sealed class ObjectRows
{
    private readonly string[] names;
    private readonly DataViewSchema.Column[] sources;
    private readonly DataViewSchema.Column band;
    private readonly DataViewSchema.Column[] id;
    private readonly ExposureColumns exposures;
    private readonly int firstFlag;

    /// <param name="schema">The view's schema.</param>
    /// <param name="standard">The view's names for the standard columns.</param>
    /// <param name="more">Numeric columns to read besides: the curves' name for each, and the view's.</param>
    public ObjectRows(DataViewSchema schema, InputColumnNames standard, IEnumerable<(string Name, string Source)> more)
    {
        List<(string Name, string Source)> columns =
        [
            (LightCurveColumns.Flux, standard.Flux),
            (LightCurveColumns.FluxErr, standard.FluxErr),
            .. more,
        ];
        if (schema.Has(standard.ScienceFlux))
            columns.Add((LightCurveColumns.ScienceFlux, standard.ScienceFlux));
        firstFlag = columns.Count;
        columns.AddRange(CurveAnnotations.RecommendedFlags(schema).Select(flag => (flag, flag)));
        names = [.. columns.Select(column => column.Name)];
        sources = [.. columns.Select(column => schema.Numbers(column.Source))];

        HoldsBands = schema.GetColumnOrNull(standard.Band)?.Type is VectorDataViewType { ItemType: TextDataViewType };
        band = HoldsBands ? schema[standard.Band] : schema.Label(standard.Band);
        id = schema.Has(standard.ObjectId) ? [schema.Label(standard.ObjectId)] : [];
        exposures = new ExposureColumns(schema, [LightCurveColumns.Mjd, LightCurveColumns.Ra, LightCurveColumns.Dec]);
    }

    /// <summary>Whether the band is a vector.</summary>
    public bool HoldsBands { get; }

    /// <summary>What must be active.</summary>
    public DataViewSchema.Column[] Inputs =>
        [.. sources.Concat([band, .. id, .. exposures.All]).DistinctBy(column => column.Index)];

    /// <summary>Gives each object that has a usable measurement to an action, on any thread.</summary>
    public void ForEach(IDataView data, CurveScan scan, Action<Span<LightCurve>> take) =>
        scan.Run(data, Inputs, (cursor, moveNext) =>
        {
            Func<LightCurve[]> read = Open(cursor);
            while (moveNext())
            {
                if (read() is [_, ..] bands)
                    take(bands);
            }
            return cursor.Position;
        });

    /// <summary>
    /// A function of the current row's curves, which is worked out once a row however often it is asked for.
    /// </summary>
    public Func<T> Once<T>(DataViewRow row, Func<LightCurve[], T> compute)
    {
        Func<LightCurve[]> read = Open(row);
        T result = default!;
        long position = -1;
        return () =>
        {
            if (row.Position != position || position < 0)
                (result, position) = (compute(read()), row.Position);
            return result;
        };
    }

    private static UncleValException WrongLength(DataViewSchema.Column column, int length, int count) =>
        new($"The column '{column.Name}' has {length} values in a row whose flux has {count}.");

    /// <summary>Reads a curve for each band of the current row that has a usable measurement.</summary>
    private Func<LightCurve[]> Open(DataViewRow row)
    {
        NumberReader<float>[] numbers = Array.ConvertAll(sources, column => NumberReader<float>.Create(row, column));
        ExposureColumns.Row exposure = exposures.Open(row);
        Func<int, string[]> readBands = BandReader(row);
        Func<ObjectKey>? readId = id is [var column] ? LabelReaders.ObjectId(row, column) : null;
        LightCurve all = exposures.NewCurve(names);
        return () =>
        {
            all.Reset(numbers[0].Read().Length);
            for (int i = 0; i < numbers.Length; i++)
            {
                ReadOnlySpan<float> values = numbers[i].Read();
                if (values.Length == all.Count)
                {
                    values.CopyTo(all.Column(i));
                }
                else
                {
                    all.Column(i)
                        .Fill(
                            !sources[i].IsVector() ? values[0] : throw WrongLength(sources[i], values.Length, all.Count)
                        );
                }
            }
            exposure.CopyTo(all);
            all.Id = readId?.Invoke() ?? default;
            string[] bands = readBands(all.Count);
            return [.. bands.Distinct().Select(name => BandOf(all, bands, name)).Where(curve => curve.Count > 0)];
        };
    }

    private LightCurve BandOf(LightCurve all, string[] bands, string name)
    {
        LightCurve curve = all.Copy();
        curve.Band = name;
        curve.RemoveWhere((_, i) => bands[i] != name);
        for (int flag = firstFlag; flag < names.Length; flag++)
            curve.RemoveWhere((own, i) => own.Column(flag)[i] == 1);
        curve.RemoveUnusable();
        return curve;
    }

    /// <summary>Gives the band of each of so many measurements.</summary>
    private Func<int, string[]> BandReader(DataViewRow row)
    {
        if (!HoldsBands)
        {
            Func<string> readOne = LabelReaders.Band(row, band);
            return count => [.. Enumerable.Repeat(readOne(), count)];
        }

        var get = row.GetGetter<VBuffer<ReadOnlyMemory<char>>>(band);
        VBuffer<ReadOnlyMemory<char>> texts = default;
        return count =>
        {
            get(ref texts);
            return texts.Length == count
                ? [.. texts.DenseValues().Select(text => text.ToString())]
                : throw WrongLength(band, texts.Length, count);
        };
    }
}

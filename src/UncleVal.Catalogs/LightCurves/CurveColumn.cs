using Microsoft.ML.Data;
using UncleVal.LightCurves.Grouping;
using UncleVal.LightCurves.Measurements;
using UncleVal.Tables;

namespace UncleVal.LightCurves;

/// <summary>A column of the light-curve view.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Type">Its type.</param>
/// <param name="Copy">
/// Copies its values out of a batch, one for each curve or one for each of the curves' measurements, into the given
/// array if that will do and else into a new one.
/// </param>
internal sealed record CurveColumn(string Name, DataViewType Type, Func<CurveOrder, Array?, Array> Copy)
{
    private static readonly VectorDataViewType Floats = new(NumberDataViewType.Single);

    public static CurveColumn[] AllOf(Catalog catalog) =>
        [
            catalog.Roles.HasTextIds
                ? Text(LightCurveColumns.ObjectId, (curves, curve) => curves.Batch.IdText(curves.Rows[curve]))
                : new(LightCurveColumns.ObjectId, NumberDataViewType.Int64, (curves, reused) =>
                    Pick(curves.Batch.Keys, curves.Rows, reused)
                ),
            Text(LightCurveColumns.Band, (curves, curve) => curves.Batch.BandNames[curves.Bands[curve]]),
            .. catalog.Fields.Visible.Select(Of),
        ];

    private static CurveColumn Of(Field source) =>
        source.Name switch
        {
            LightCurveColumns.Ra => new(source.Name, NumberDataViewType.Double, (curves, reused) =>
                Pick(curves.Batch.Ra, curves.Rows, reused)
            ),
            LightCurveColumns.Dec => new(source.Name, NumberDataViewType.Double, (curves, reused) =>
                Pick(curves.Batch.Dec, curves.Rows, reused)
            ),
            LightCurveColumns.IsKnownVariable => new(source.Name, BooleanDataViewType.Instance, (curves, _) =>
                Array.ConvertAll(OfObjects(source.Name, curves, null), value => value == 1)
            ),
            LightCurveColumns.Mjd => new(
                source.Name,
                new VectorDataViewType(NumberDataViewType.Double),
                (curves, reused) => Pick(curves.Batch.Mjd, curves.Indices, reused)
            ),
            LightCurveColumns.Visit => new(
                source.Name,
                new VectorDataViewType(NumberDataViewType.Int64),
                (curves, reused) => Pick(curves.Batch.Visits, curves.Indices, reused)
            ),
            LightCurveColumns.Detector => new(source.Name, new VectorDataViewType(NumberDataViewType.Int32), Detectors),
            _ when source.OfRows is null => new(source.Name, Floats, (curves, reused) =>
                Pick(curves.Batch.Values(source.Name), curves.Indices, reused)
            ),
            _ => new(source.Name, NumberDataViewType.Single, (curves, reused) =>
                OfObjects(source.Name, curves, reused)
            ),
        };

    private static T[] Room<T>(Array? reused, int length)
    {
        T[] values = (T[]?)reused ?? [];
        return Buffers.Reserve(ref values, length);
    }

    private static T[] Pick<T>(ReadOnlySpan<T> source, ReadOnlySpan<int> indices, Array? reused)
    {
        T[] values = Room<T>(reused, indices.Length);
        Gather.Into(source, indices, values);
        return values;
    }

    private static float[] OfObjects(string name, CurveOrder curves, Array? reused)
    {
        float[] values = Room<float>(reused, curves.Count);
        curves.Batch.ObjectValues(name, curves.Rows, curves.Bands, values);
        return values;
    }

    private static int[] Detectors(CurveOrder curves, Array? reused)
    {
        ReadOnlySpan<long> detectors = curves.Batch.Detectors;
        ReadOnlySpan<int> indices = curves.Indices;
        int[] values = Room<int>(reused, indices.Length);
        for (int i = 0; i < indices.Length; i++)
            values[i] = int.CreateSaturating(detectors[indices[i]]);
        return values;
    }

    private static CurveColumn Text(string name, Func<CurveOrder, int, string> textOf) =>
        new(name, TextDataViewType.Instance, (curves, reused) =>
        {
            ReadOnlyMemory<char>[] values = Room<ReadOnlyMemory<char>>(reused, curves.Count);
            for (int curve = 0; curve < curves.Count; curve++)
                values[curve] = textOf(curves, curve).AsMemory();
            return values;
        });
}

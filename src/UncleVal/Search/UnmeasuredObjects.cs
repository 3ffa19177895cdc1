using System.Collections.Concurrent;
using Microsoft.ML;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Rows.Objects;
using UncleVal.Splits;

namespace UncleVal.Search;

/// <summary>
/// Notes the objects that may have no usable measurement, so that the table can list them as untested.
/// </summary>
internal sealed class UnmeasuredObjects
{
    private readonly ConcurrentDictionary<ObjectKey, (double Ra, double Dec)> noted = new();

    /// <summary>The same selection, which also notes each curve that it leaves empty.</summary>
    public CurveSelection Watch(CurveSelection selection) =>
        selection with
        {
            Prepare = curve =>
            {
                selection.Prepare(curve);
                if (curve.Count == 0)
                    Note(curve.Id, curve.Ra, curve.Dec);
            },
        };

    /// <summary>Notes the objects of a list, at the cost of a pass over it.</summary>
    public void Add(IDataView listed, InputColumnNames columns, List<ObjectStatistics> measured, CurveScan scan)
    {
        HashSet<ObjectKey> known = [.. measured.Select(own => own.Id)];
        DataViewSchema.Column id = listed.Schema.Label(columns.ObjectId);
        var position = new ExposureColumns(listed.Schema, [LightCurveColumns.Ra, LightCurveColumns.Dec]);
        scan.Run(listed, [id, .. position.All], (cursor, moveNext) =>
        {
            Func<ObjectKey> readId = LabelReaders.ObjectId(cursor, id);
            ExposureColumns.Row positions = position.Open(cursor);
            LightCurve curve = position.NewCurve([]);
            while (moveNext())
            {
                ObjectKey key = readId();
                if (known.Contains(key))
                    continue;
                positions.CopyTo(curve);
                Note(key, curve.Ra, curve.Dec);
            }
            return cursor.Position;
        });
    }

    /// <summary>
    /// The objects that any rank noted and that were not measured in another band, in order of their ids.
    /// </summary>
    public ObjectStatistics[] Except(List<ObjectStatistics> measured, Cluster? cluster)
    {
        List<ObjectStatistics> Collect() =>
            [.. noted.Select(own => new ObjectStatistics(own.Key, new() { Ra = own.Value.Ra, Dec = own.Value.Dec }))];

        measured.ForEach(own => noted.TryRemove(own.Id, out _));
        cluster?.Merge(
            writer => Collect().ForEach(own => own.Write(writer)),
            reader =>
            {
                (ObjectKey key, ObjectFigures figures) = ObjectStatistics.Read(reader);
                Note(key, figures.Ra, figures.Dec);
            }
        );
        return [.. Collect().OrderBy(own => own.Id)];
    }

    /// <summary>
    /// Rows of one object may disagree on its position. The larger is taken, so that the order of reading cannot
    /// matter, and a known position wins over NaN.
    /// </summary>
    private void Note(ObjectKey key, double ra, double dec) =>
        noted.AddOrUpdate(key, (ra, dec), (_, earlier) => earlier.CompareTo((ra, dec)) >= 0 ? earlier : (ra, dec));
}

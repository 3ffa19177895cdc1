using System.Collections.Concurrent;
using Microsoft.ML;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Splits;

namespace UncleVal.Search;

/// <summary>Finds the objects that have no usable measurement, so that the table can list them as untested.</summary>
internal static class UnmeasuredObjects
{
    /// <param name="listed">At least one row for each object: with a cluster, this rank's share.</param>
    /// <param name="columns">Names the column of ids.</param>
    /// <param name="measured">The objects to leave out.</param>
    /// <param name="scan">Names the work in progress reports, and can stop it.</param>
    /// <param name="cluster">The ranks, all of which get the whole result.</param>
    public static List<ObjectStatistics> Find(
        IDataView listed,
        InputColumnNames columns,
        HashSet<ObjectKey> measured,
        CurveScan scan,
        Cluster? cluster
    )
    {
        DataViewSchema.Column id = listed.Schema.Label(columns.ObjectId);
        var position = new ExposureColumns(listed.Schema, [LightCurveColumns.Ra, LightCurveColumns.Dec]);
        var missing = new ConcurrentDictionary<ObjectKey, (double Ra, double Dec)>();
        void Add(ObjectKey key, double ra, double dec) =>
            missing.AddOrUpdate(key, (ra, dec), (_, earlier) => Choose(earlier, (ra, dec)));
        List<ObjectStatistics> Collect() =>
            [.. missing.Select(own => ObjectStatistics.Unmeasured(own.Key, own.Value.Ra, own.Value.Dec))];

        scan.Run(listed, [id, .. position.All], (cursor, moveNext) =>
        {
            Func<ObjectKey> readId = LabelReaders.ObjectId(cursor, id);
            ExposureColumns.Row positions = position.Open(cursor);
            LightCurve curve = position.NewCurve([]);
            while (moveNext())
            {
                ObjectKey key = readId();
                if (measured.Contains(key))
                    continue;
                positions.CopyTo(curve);
                Add(key, curve.Ra, curve.Dec);
            }
            return cursor.Position;
        });

        cluster?.Merge(
            writer => Collect().ForEach(own => own.Write(writer)),
            reader =>
            {
                (ObjectKey key, ObjectFigures figures) = ObjectStatistics.Read(reader);
                Add(key, figures.Ra, figures.Dec);
            }
        );
        return Collect();
    }

    /// <summary>
    /// Rows of one object may disagree on its position. The larger is taken, so that the order of reading cannot
    /// matter, and a known position wins over NaN.
    /// </summary>
    private static (double, double) Choose((double, double) a, (double, double) b) => a.CompareTo(b) >= 0 ? a : b;
}

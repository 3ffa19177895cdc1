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
    public static IEnumerable<ObjectStatistics> Find(
        IDataView listed,
        InputColumnNames columns,
        HashSet<ObjectKey> measured,
        CurveScan scan,
        Cluster? cluster
    )
    {
        DataViewSchema.Column id = listed.Schema.Label(columns.ObjectId);
        var position = new ExposureColumns(listed.Schema, [LightCurveColumns.Ra, LightCurveColumns.Dec]);
        var missing = new ConcurrentDictionary<ObjectKey, ObjectStatistics>();
        void Add(ObjectStatistics own) => missing.AddOrUpdate(own.Id, own, (_, earlier) => Choose(earlier, own));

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
                Add(ObjectStatistics.Unmeasured(key, curve.Ra, curve.Dec));
            }
            return cursor.Position;
        });

        List<ObjectStatistics> ofThisRank = [.. missing.Values];
        cluster?.Merge(
            writer => ofThisRank.ForEach(own => own.Write(writer)),
            reader => Add(ObjectStatistics.Read(reader))
        );
        return missing.Values;
    }

    /// <summary>
    /// Rows of one object may disagree on its position. The larger is taken, so that the order of reading cannot
    /// matter, and a known position wins over NaN.
    /// </summary>
    private static ObjectStatistics Choose(ObjectStatistics a, ObjectStatistics b) =>
        (a.Figures.Ra, a.Figures.Dec).CompareTo((b.Figures.Ra, b.Figures.Dec)) >= 0 ? a : b;
}

using Microsoft.ML;
using UncleVal.Layouts;
using UncleVal.LightCurves.Measurements;
using UncleVal.Rows;
using UncleVal.Tables;
using UncleVal.Visits;
using UncleVal.Writing.Columns;

namespace UncleVal.Applicability;

/// <summary>Takes a small sample of a catalog's measurements, at a cost that does not grow with the catalog.</summary>
internal static class CatalogSampler
{
    private const int MaxFiles = 4;
    private const int MaxPerFile = 512;

    /// <summary>The search for usable measurements gives up after this many batches of a file.</summary>
    private const int MaxBatches = 8;

    /// <summary>From a view's rows, only the start of each light curve is taken, so as to see many stars.</summary>
    private const int MaxPerCurve = 8;

    /// <summary>Samples the start of a few files from all over a catalog. Every rank gets the same.</summary>
    /// <param name="sample">The sample to fill.</param>
    /// <param name="catalog">The catalog.</param>
    /// <param name="fields">The catalog's name for each of the sample's columns.</param>
    public static void Fill(MeasurementSample sample, Catalog catalog, string[] fields) =>
        ForEachStart(catalog, fields, batch => AddUsable(sample, batch, fields));

    /// <summary>
    /// The share of a sample of a catalog's usable measurements that is on visits of an index, or NaN.
    /// </summary>
    public static double ShareOnVisitsOf(VisitIndex index, Catalog catalog)
    {
        string[] fields = [.. index.Matching.Columns.Where(catalog.Fields.Has)];
        double known = 0;
        long usable = 0;
        ForEachStart(catalog, [LightCurveColumns.Flux, LightCurveColumns.FluxErr, .. fields], batch =>
        {
            int[] slots = new int[batch.Count];
            index.Find(batch, Factors.KeysOf(batch, fields), slots);
            ReadOnlySpan<bool> isUsable = batch.Usable;
            for (int i = 0; i < slots.Length; i++)
                known += isUsable[i] && slots[i] != VisitIndex.Unknown ? 1 : 0;
            usable += isUsable.Count(true);
            return isUsable.Contains(true);
        });
        return known / usable;
    }

    /// <summary>Samples the first rows of any view.</summary>
    public static void Fill(MeasurementSample sample, IDataView data, MeasurementColumns columns)
    {
        using DataViewRowCursor cursor = data.GetRowCursor(columns.All);
        var row = new RowMeasurements(cursor, columns);
        for (int rows = 0; rows < MaxPerFile && cursor.MoveNext(); rows++)
        {
            row.Load();
            for (int i = 0; i < Math.Min(row.Count, MaxPerCurve); i++)
                sample.Add(row, i, sample.Columns);
        }
    }

    /// <summary>Shows the first batches of a few files to a function, until it says that one was of use.</summary>
    private static void ForEachStart(Catalog catalog, string[] fields, Func<BoundBatch, bool> take)
    {
        int count = Math.Min(catalog.Files.Count, MaxFiles);
        for (int i = 0; i < count; i++)
        {
            CatalogFile file = catalog.Files[(int)((long)i * catalog.Files.Count / count)];
            try
            {
                foreach (Catalog channel in catalog.Channels.Where(channel => fields.All(channel.Fields.Has)))
                    ShowStart(channel, file, fields, take);
            }
            catch (UncleValException)
            {
                // The work that follows reports a damaged file, if it needs the damaged part.
            }
        }
    }

    private static void ShowStart(Catalog channel, CatalogFile file, string[] fields, Func<BoundBatch, bool> take)
    {
        ITable table = channel.OpenTable(file);
        if (table.IsKnownEmpty() || table.SegmentCount == 0)
            return;

        TableBinding binding = channel.Bind(file, table, fields, forLightCurves: true);
        foreach (TableBatch rows in table.Read(segment: 0, binding.Columns).Take(MaxBatches))
        {
            if (take(binding.Bind(rows)))
                return;
        }
    }

    /// <summary>False if the batch has no usable measurement.</summary>
    private static bool AddUsable(MeasurementSample sample, BoundBatch batch, string[] fields)
    {
        ReadOnlySpan<bool> usable = batch.Usable;
        int stride = 1 + (usable.Count(true) / MaxPerFile);
        int seen = 0;
        for (int i = 0; i < usable.Length; i++)
        {
            if (usable[i] && seen++ % stride == 0)
                sample.Add(batch, i, fields);
        }
        return seen > 0;
    }
}

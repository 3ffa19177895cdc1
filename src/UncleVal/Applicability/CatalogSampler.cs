using Microsoft.ML;
using UncleVal.Layouts;
using UncleVal.LightCurves.Measurements;
using UncleVal.Rows;
using UncleVal.Tables;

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
    public static void Fill(MeasurementSample sample, Catalog catalog, string[] fields)
    {
        int count = Math.Min(catalog.Files.Count, MaxFiles);
        for (int i = 0; i < count; i++)
        {
            CatalogFile file = catalog.Files[(int)((long)i * catalog.Files.Count / count)];
            try
            {
                foreach (Catalog channel in catalog.Channels.Where(channel => fields.All(channel.Fields.Has)))
                    AddStart(sample, channel, file, fields);
            }
            catch (UncleValException)
            {
                // The work that follows reports a damaged file, if it needs the damaged part.
            }
        }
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

    private static void AddStart(MeasurementSample sample, Catalog channel, CatalogFile file, string[] fields)
    {
        ITable table = channel.OpenTable(file);
        if (table.IsKnownEmpty() || table.SegmentCount == 0)
            return;
        TableBinding binding = channel.Bind(file, table, fields, forLightCurves: true);
        foreach (TableBatch rows in table.Read(segment: 0, binding.Columns).Take(MaxBatches))
        {
            if (AddUsable(sample, binding.Bind(rows), fields))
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

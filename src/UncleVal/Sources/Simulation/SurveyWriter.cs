using System.Globalization;
using System.Text.Json.Nodes;
using UncleVal.Formats.Parquet.Writing;
using UncleVal.Layouts;
using UncleVal.Storage;
using UncleVal.Tables;
using UncleVal.Writing.Hats;

namespace UncleVal.Sources.Simulation;

/// <summary>Writes a simulated survey's files.</summary>
internal sealed class SurveyWriter
{
    private const int FormatVersion = 1;
    private const int RecordsPerBatch = 1 << 15;
    private const string Description = "simulation.json";
    private const string Catalog = "object_lc";
    private const string FlatSources = "forced_source.parquet";
    private const string FlatObjects = "object.parquet";
    private const string Visits = "ccd_visit.parquet";
    private const string VisitFolder = "public_parquet";

    private readonly SimulationOptions options;
    private readonly Survey survey;
    private readonly string folder;
    private readonly IProgress<WorkProgress>? progress;
    private readonly CancellationToken cancellation;
    private long done;

    private SurveyWriter(
        SimulationOptions options,
        string folder,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellation
    )
    {
        this.options = options;
        this.folder = folder;
        this.progress = progress;
        this.cancellation = cancellation;
        survey = new Survey(options);
    }

    public static void Write(
        string directory,
        SimulationOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellation
    )
    {
        if (!AtomicFolder.IsVacant(directory))
        {
            if (!File.Exists(Path.Join(directory, Description)))
            {
                throw new UncleValException(
                    $"'{directory}' already exists and is not a simulated survey. Name a new or empty folder."
                );
            }

            if (!options.Overwrite)
                throw AtomicFile.AlreadyExists(directory);
        }

        using var output = new AtomicFolder(directory);
        var writer = new SurveyWriter(options, output.Staging, progress, cancellation);
        writer.WriteTable(
            options.Layout == SurveyLayout.Hats ? $"{VisitFolder}/{Visits}" : Visits,
            Dp1Schema.Visits(),
            writer.survey.Visits.Exposures
        );
        if (options.Layout == SurveyLayout.Hats)
            writer.WriteCollection();
        else
            writer.WriteFlatTables();
        writer.WriteDescription();
        output.Commit([
            Description,
            VisitFolder,
            Visits,
            FlatObjects,
            FlatSources,
            Catalog,
            HatsProperties.CollectionFile,
        ]);
    }

    private static IEnumerable<long> Below(long count)
    {
        for (long i = 0; i < count; i++)
            yield return i;
    }

    private void WriteFlatTables()
    {
        WriteTable(FlatObjects, Dp1Schema.Objects(options.HasSystematics), Below(survey.Objects).Select(survey.Object));
        IEnumerable<SimulatedMeasurement> shuffled = Below(survey.Measurements)
            .Select(row => survey.Measurement(survey.RowOrder.Shuffle(row, survey.Measurements)));
        WriteTable(FlatSources, Dp1Schema.Measurements(nested: false, options.HasSystematics), shuffled, Advance);
    }

    private void WriteTable<T>(
        string name,
        RecordColumns<T> columns,
        IEnumerable<T> records,
        Action<int>? written = null
    )
    {
        using var writer = new ParquetTableWriter(Path.Join(folder, name), [.. columns]);
        foreach (T[] batch in records.Chunk(RecordsPerBatch))
        {
            cancellation.ThrowIfCancellationRequested();
            writer.Write(new TableBatch(batch.Length, columns.Read(batch, batch.Length)));
            written?.Invoke(batch.Length);
        }
        writer.Commit();
    }

    private void WriteCollection()
    {
        const int Order = Survey.PartitionOrder;
        HatsPixel[] pixels =
        [
            .. Enumerable.Range(0, survey.Partitions).Select(i => new HatsPixel(Order, survey.PixelOf(i))),
        ];
        CatalogFile[] files = Array.ConvertAll(pixels, FileOf);
        Workers.For(files.Length, Environment.ProcessorCount, i => WritePartition(files[i].Path, survey.ObjectsOf(i)));

        // The partitions share one schema, so nothing is left out, unless it is a _metadata of over 2 GB.
        var summaries = new HatsSummaries(Path.Join(folder, Catalog), files, warn: _ => { }, cancellation);
        summaries.WriteSchema();
        summaries.WriteMetadata();
        summaries.WriteStatistics();
        WriteText($"{Catalog}/{HatsText.PartitionListFile}", HatsText.PartitionList(pixels));
        string properties = string.Create(
            CultureInfo.InvariantCulture,
            $"""
            #HATS catalog
            obs_collection={Catalog}
            dataproduct_type=object
            hats_nrows={survey.Objects}
            hats_col_ra=coord_ra
            hats_col_dec=coord_dec
            hats_col_healpix=_healpix_29
            hats_col_healpix_order=29
            hats_npix_suffix=.parquet
            hats_order={Order}
            hats_max_rows={survey.ObjectsOf(0).End}
            hats_builder=UncleVal
            hats_version=v1.0

            """
        );
        foreach (string name in HatsProperties.CatalogFiles)
            WriteText($"{Catalog}/{name}", properties);
        WriteText(
            HatsProperties.CollectionFile,
            $"#HATS Collection\nobs_collection={Catalog}\nhats_primary_table_url={Catalog}\n"
        );
    }

    private CatalogFile FileOf(HatsPixel pixel)
    {
        string relative = pixel.PathWith(".parquet");
        return new CatalogFile(Path.Join(folder, Catalog, relative), relative) { Pixel = pixel };
    }

    private void WritePartition(string path, (long Start, long End) range)
    {
        RecordColumns<SimulatedObject> objectColumns = Dp1Schema.Objects(options.HasSystematics);
        RecordColumns<SimulatedMeasurement> measurementColumns = Dp1Schema.Measurements(
            nested: true,
            options.HasSystematics
        );
        if (options.AsWideAsDp1)
        {
            Dp1Schema.AddFillers(
                objectColumns,
                Dp1Schema.Dp1Leaves - objectColumns.Count() - measurementColumns.Count()
            );
        }

        int length = survey.MeasurementsPerObject;
        int batchSize = Math.Max(1, RecordsPerBatch / length);
        var objects = new SimulatedObject[batchSize];
        var measurements = new SimulatedMeasurement[batchSize * length];
        int[] offsets = [.. Enumerable.Range(0, batchSize + 1).Select(row => row * length)];

        using var writer = new ParquetTableWriter(path, [.. objectColumns, .. measurementColumns]);
        for (long start = range.Start; start < range.End; start += batchSize)
        {
            cancellation.ThrowIfCancellationRequested();
            int rows = (int)Math.Min(batchSize, range.End - start);
            for (int row = 0; row < rows; row++)
                survey.Measure(objects[row] = survey.Object(start + row), measurements.AsSpan(offsets[row]));
            ColumnData[] lists = measurementColumns.Read(measurements, offsets[rows], offsets);
            writer.Write(new TableBatch(rows, [.. objectColumns.Read(objects, rows), .. lists]));
            Advance(offsets[rows]);
        }
        writer.Commit();
    }

    private void WriteDescription()
    {
        var description = new JsonObject
        {
            ["version"] = FormatVersion,
            ["objects"] = options.Objects,
            ["epochs"] = options.Epochs,
            ["seed"] = options.Seed.GetValueOrDefault(),
            ["miscalibration"] = options.Miscalibration,
            ["outlierFraction"] = options.OutlierFraction,
            ["variableFraction"] = options.VariableFraction,
            ["flaggedFraction"] = options.FlaggedFraction,
        };
        if (options.HasSystematics)
            description["systematics"] = options.Systematics;
        if (options is not { OwnNoise: 0, SlowNoise: 0, EpochsPerNight: 1, DaysBetweenNights: 1 })
        {
            description["ownNoise"] = options.OwnNoise;
            description["slowNoise"] = options.SlowNoise;
            description["epochsPerNight"] = options.EpochsPerNight;
            description["daysBetweenNights"] = options.DaysBetweenNights;
        }
        WriteText(Description, description + "\n");
    }

    private void WriteText(string name, string text) =>
        AtomicFile.WriteText(Path.Join(folder, name), overwrite: false, text);

    private void Advance(int measurements) =>
        progress?.Report(
            new WorkProgress("Simulating", Interlocked.Add(ref done, measurements), survey.Measurements)
            {
                Unit = "measurements",
            }
        );
}

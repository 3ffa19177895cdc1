using System.Runtime.CompilerServices;
using UncleVal.Conventions;
using UncleVal.Layouts;
using UncleVal.LightCurves.Grouping;
using UncleVal.LightCurves.Measurements;
using UncleVal.Photometry;
using UncleVal.Tables;

namespace UncleVal.LightCurves;

/// <summary>Counts a catalog's objects, measurements and light curves, by the same steps that load them.</summary>
internal sealed class CatalogCensus
{
    private const string Stage = "Reading";

    // The counts are kept by kind and name, so that ranks that met different bands can merge theirs.
    private readonly Dictionary<(CountKind Kind, string Name), long> counts = [];
    private readonly LongIndex objects = new();
    private readonly LongIndex objectBands = new();
    private readonly Catalog catalog;
    private readonly CatalogScan scan;
    private readonly RunningMedian fluxes = new();
    private readonly RunningMedian errors = new();
    private readonly string[] joins;
    private readonly string[] recommendedFlags;
    private float[] found = [];

    private CatalogCensus(Catalog catalog)
    {
        this.catalog = catalog;
        scan = new CatalogScan(catalog);
        joins = Array.FindAll(
            [CatalogFields.InVisitTable, CatalogFields.InObjectTable, LightCurveColumns.IsKnownVariable],
            catalog.Fields.Has
        );
        recommendedFlags =
        [
            .. catalog.Fields.Visible.Where(column => column.IsRecommendedFlag).Select(column => column.Name),
        ];
    }

    private enum CountKind
    {
        Objects,
        RepeatedRows,

        // Named by band.
        Stored,
        Usable,
        Curves,

        // Named by cut, flag or joined table.
        Cut,
        Doubtful,
        Joined,
        MissingFlag,
    }

    private string[] Columns => [LightCurveColumns.FluxErr, .. joins, .. recommendedFlags];

    /// <summary>Under a cluster every rank must call it, and each gets the summary of the whole catalog.</summary>
    public static CatalogSummary Take(
        Catalog catalog,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellation
    )
    {
        var census = new CatalogCensus(catalog);
        if (census.scan.NeedsGrouping)
            census.CountGrouped(progress, cancellation);
        else
            census.CountNested(progress, cancellation);
        if (catalog.Options.Cluster is { } cluster)
            census.Merge(cluster);
        return census.Summary();
    }

    private void CountNested(IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        var curves = new CurveOrder();
        for (int part = 0; part < scan.PartCount; part++)
        {
            // An object lies in only one HATS partition, so the ids of earlier partitions can be forgotten.
            bool startsPartition =
                part > 0 && catalog.Files[scan.FileOf(part)].Pixel != catalog.Files[scan.FileOf(part - 1)].Pixel;
            if (catalog.Layout.Hats is { IsMargin: false } && startsPartition)
            {
                objects.Clear();
                objectBands.Clear();
            }
            foreach (BoundBatch batch in scan.Read(part, Columns))
            {
                cancellation.ThrowIfCancellationRequested();
                progress?.Report(scan.Progress(Stage, part));
                CountRows(batch);
                CountCurves(curves.Arrange(batch));
            }
        }
        progress?.Report(scan.Progress(Stage, scan.PartCount));
    }

    /// <summary>
    /// A flat table may have more objects than fit in memory, so they are counted once they are grouped.
    /// </summary>
    private void CountGrouped(IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        bool isFlat = !catalog.Roles.IsNested;
        using var scope = new ReadingScope(progress, cancellation);
        using var grouped = new GroupedMeasurements(scan) { OnFirstPass = CountRows, KeepsUnusable = isFlat };
        foreach ((_, CurveOrder curves) in grouped.Read(Columns, 0, 1))
        {
            cancellation.ThrowIfCancellationRequested();
            Add(CountKind.Objects, "", isFlat ? curves.ObjectCount : 0);
            CountCurves(curves);
        }
    }

    private void Add(CountKind kind, string name, long count) => counts[(kind, name)] = Get(kind, name) + count;

    private long Get(CountKind kind, string name = "") => counts.GetValueOrDefault((kind, name));

    private long Total(CountKind kind) => counts.Where(pair => pair.Key.Kind == kind).Sum(pair => pair.Value);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountRows(BoundBatch batch)
    {
        ReadOnlySpan<long> keys = batch.Keys;
        ReadOnlySpan<int> bands = batch.Bands;
        Span<bool> selected = batch.Selected;
        int[] offsets = batch.Offsets ?? Gather.Identity(batch.RowCount + 1);
        long[] stored = new long[batch.BandNames.Count + 1];
        bool countsObjects = catalog.Roles.IsNested && batch.Binding.Catalog == catalog;
        bool rowIsOneBand = catalog.Roles.Band is { IsList: false };
        bool dropsRepeats = !scan.NeedsGrouping;
        int known = objects.Count;
        for (int row = 0; row < keys.Length; row++)
        {
            if (!selected[row])
                continue;
            ReadOnlySpan<int> own = bands[offsets[row]..offsets[row + 1]];
            foreach (int band in own)
                stored[band + 1]++;
            if (!countsObjects || keys[row] == TypedColumn.NoKey)
                continue;

            bool isRepeat = !objects.TryAdd(keys[row]);
            if (rowIsOneBand)
                isRepeat = !own.IsEmpty && !objectBands.TryAdd((long)LongIndex.Mix(keys[row]) + own[0]);
            if (isRepeat)
                Add(CountKind.RepeatedRows, "", 1);
            if (isRepeat && dropsRepeats)
            {
                selected[row] = false;
                Add(CountKind.Cut, Cuts.RepeatedObject, own.Length);
            }
        }

        Add(CountKind.Objects, "", objects.Count - known);
        for (int band = -1; band < batch.BandNames.Count; band++)
            Add(CountKind.Stored, band < 0 ? "" : batch.BandNames[band], stored[band + 1]);
        foreach (FlagColumn flag in batch.Binding.Catalog.Roles.Flags.Applied.Except(batch.Binding.Flags))
            Add(CountKind.MissingFlag, flag.Name, 1);
        batch.FindUsable((cut, removed) => Add(CountKind.Cut, cut, removed));
    }

    private void CountCurves(CurveOrder curves)
    {
        MeasurementBatch batch = curves.Batch;
        var byBand = new (long Measurements, long Curves)[batch.BandNames.Count];
        for (int curve = 0; curve < curves.Count; curve++)
        {
            byBand[curves.Bands[curve]].Measurements += curves.Starts[curve + 1] - curves.Starts[curve];
            byBand[curves.Bands[curve]].Curves++;
        }
        for (int band = 0; band < byBand.Length; band++)
        {
            Add(CountKind.Usable, batch.BandNames[band], byBand[band].Measurements);
            Add(CountKind.Curves, batch.BandNames[band], byBand[band].Curves);
        }
        Add(CountKind.Cut, Cuts.RepeatedMeasurement, curves.Repeats);
        fluxes.Add(batch.Values(LightCurveColumns.Flux), curves.Indices);
        errors.Add(batch.Values(LightCurveColumns.FluxErr), curves.Indices);
        CountDoubtful(curves);

        foreach (string join in joins)
        {
            bool perMeasurement = join == CatalogFields.InVisitTable;
            int length = perMeasurement ? curves.Indices.Length : curves.Count;
            Span<float> ones = Buffers.Reserve(ref found, length).AsSpan(0, length);
            if (perMeasurement)
                Gather.Into(batch.Values(join), curves.Indices, ones);
            else
                batch.ObjectValues(join, curves.Rows, curves.Bands, ones);
            Add(CountKind.Joined, join, ones.Count(1f));
        }
    }

    /// <summary>Counts each measurement under the first of the recommended flags that it has.</summary>
    private void CountDoubtful(CurveOrder curves)
    {
        HashSet<int> removed = [];
        foreach (string flag in recommendedFlags)
        {
            int before = removed.Count;
            ReadOnlySpan<float> isSet = curves.Batch.Values(flag);
            foreach (int i in curves.Indices)
            {
                if (isSet[i] == 1)
                    removed.Add(i);
            }
            Add(CountKind.Doubtful, flag, removed.Count - before);
        }
    }

    private void Merge(Cluster cluster)
    {
        using var message = new MemoryStream();
        using (var writer = new BinaryWriter(message))
        {
            fluxes.MoveTo(writer);
            errors.MoveTo(writer);
            foreach (((CountKind kind, string name), long count) in counts)
            {
                writer.Write((int)kind);
                writer.Write(name);
                writer.Write(count);
            }
        }
        counts.Clear();
        foreach (byte[] received in cluster.Exchange(message.ToArray()))
        {
            using var reader = new BinaryReader(new MemoryStream(received));
            fluxes.Add(reader);
            errors.Add(reader);
            while (reader.BaseStream.Position < received.Length)
            {
                var kind = (CountKind)reader.ReadInt32();
                string name = reader.ReadString();
                Add(kind, name, reader.ReadInt64());
            }
        }
    }

    private CatalogSummary Summary()
    {
        ColumnRoles roles = catalog.Roles;
        string[] flags = [.. Cuts.FlagNames(catalog)];
        IEnumerable<CutCount> cuts = Cuts.Names(catalog).Select(cut => new CutCount(cut, Get(CountKind.Cut, cut)));
        string kind = catalog.Layout.Kind switch
        {
            LayoutKind.HatsCollection => "HATS collection",
            LayoutKind.HatsCatalog => catalog.Layout.Hats!.IsMargin ? "HATS margin catalog" : "HATS catalog",
            LayoutKind.File => "table",
            _ => "folder of tables",
        };
        return new CatalogSummary
        {
            Layout = $"{kind}, {(roles.IsNested ? "nested" : "flat")}",
            Files = catalog.Files.Count,
            Survey = catalog.Survey,
            Unit = catalog.Units.Name,
            MedianFlux = fluxes.Value,
            MedianFluxErr = errors.Value,
            Notes = [.. catalog.Notes],
            Image = catalog.Image,
            FluxColumn = string.Join(", ", catalog.Channels.Select(channel => channel.Roles.Flux.FullName)),
            ErrorColumn = string.Join(", ", catalog.Channels.Select(channel => channel.Roles.Error.FullName)),
            Objects = Get(CountKind.Objects),
            RepeatedRows = Get(CountKind.RepeatedRows),
            Measurements = Total(CountKind.Stored),
            UsableMeasurements = Total(CountKind.Usable),
            LightCurves = Total(CountKind.Curves),
            Bands =
            [
                .. counts
                    .Where(pair => pair is { Key: (CountKind.Stored, not ""), Value: > 0 })
                    .Select(pair => pair.Key.Name)
                    .Order(Comparer<string>.Create(Passbands.Compare))
                    .Select(band => new BandCount(
                        band,
                        Get(CountKind.Stored, band),
                        Get(CountKind.Usable, band),
                        Get(CountKind.Curves, band)
                    )),
            ],
            Cuts = [.. cuts.Where(cut => cut.Removed > 0 || flags.Contains(cut.Name))],
            RecommendedCuts = [.. recommendedFlags.Select(flag => new CutCount(flag, Get(CountKind.Doubtful, flag)))],
            MissingFlags = [.. roles.Flags.Missing, .. flags.Where(flag => Get(CountKind.MissingFlag, flag) > 0)],
            VisitTable = catalog.Visits?.Name,
            MeasurementsInVisitTable = Get(CountKind.Joined, CatalogFields.InVisitTable),
            ObjectTable = catalog.Objects?.Name,
            LightCurvesInObjectTable = Get(CountKind.Joined, CatalogFields.InObjectTable),
            KnownVariableLightCurves = Get(CountKind.Joined, LightCurveColumns.IsKnownVariable),
        };
    }
}

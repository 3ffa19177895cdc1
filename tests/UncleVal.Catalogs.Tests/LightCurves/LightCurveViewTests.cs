using System.Text.Json;
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Catalogs.Tests.LightCurves.Measurements;
using UncleVal.LightCurves;
using UncleVal.LightCurves.Grouping;
using UncleVal.LightCurves.Measurements;
using UncleVal.Tables;
using static UncleVal.LightCurveColumns;

namespace UncleVal.Catalogs.Tests.LightCurves;

public class LightCurveViewTests : CatalogFixture
{
    [Test]
    public void ACursorSetMergedByBatchIsThePlainCursor([Values("hats", "row groups", "flat")] string layout)
    {
        var view = LightCurveView.Of(Catalog.Open(Write(layout)));
        List<(long Batch, DataViewRowId Id, string Curve)> Rows(DataViewRowCursor cursor)
        {
            using (cursor)
            {
                Func<Curve> curve = Curve.Reader(cursor, Flux);
                ValueGetter<DataViewRowId> getId = cursor.GetIdGetter();
                var rows = new List<(long, DataViewRowId, string)>();
                for (DataViewRowId id = default; cursor.MoveNext(); rows.Add((cursor.Batch, id, curve().ToString())))
                    getId(ref id);
                return rows;
            }
        }

        var plain = Rows(view.GetRowCursor(Curve.Active(view, Flux)));
        var shared = view.GetRowCursorSet(Curve.Active(view, Flux), 3).AsParallel().Select(Rows).ToList();

        Assert.That(shared.SelectMany(rows => rows).OrderBy(row => row.Batch).SequenceEqual(plain));
        Assert.That(plain.Select(row => row.Id).Distinct().Count(), Is.EqualTo(plain.Count).And.GreaterThan(1000));
        Assert.That(shared.Count(rows => rows.Count > 0), Is.GreaterThan(1));
    }

    [Test]
    public void RanksShareOutTheObjectsAndAgreeOnTheSummary(
        [Values("hats", "margin", "row groups", "flat")] string layout
    )
    {
        string path = Write(layout);
        using var barrier = new Barrier(3);
        byte[][] messages = new byte[3][];
        CatalogOptions[] ranks =
        [
            .. Enumerable
                .Range(0, 3)
                .Select(rank => new CatalogOptions { Cluster = new ThreadCluster(rank, messages, barrier) }),
        ];

        HashSet<string>[] shares =
        [
            .. ranks.Select(options => Curve.Load(path, options).Select(curve => curve.Id).ToHashSet()),
        ];
        Task<CatalogSummary>[] summaries =
        [
            .. ranks.Select(options =>
                Task.Factory.StartNew(() => Curve.Inspect(path, options), TaskCreationOptions.LongRunning)
            ),
        ];

        CatalogSummary whole = Curve.Inspect(path);
        Assert.That(
            shares.Sum(share => share.Count),
            Is.EqualTo(shares.SelectMany(share => share).Distinct().Count()).And.EqualTo(whole.Objects)
        );
        Assert.That(shares.Select(share => share.Count), Is.All.GreaterThan(whole.Objects / 5));
        Assert.That(
            summaries.Select(summary => JsonSerializer.Serialize(summary.Result)),
            Is.All.EqualTo(JsonSerializer.Serialize(whole))
        );
    }

    [Test]
    public void OnlyActiveColumnsAreRead()
    {
        string path = Table(
            "nested.parquet",
            "select 1 id, 'r' band, [1] flux, [1] flux_err, 7 broken",
            "(compression uncompressed)"
        );
        byte[] bytes = File.ReadAllBytes(path);
        bytes
            .AsSpan(
                (int)
                    DuckDb.Count(
                        $"select data_page_offset from parquet_metadata({DuckDb.Quote(path)}) where path_in_schema = "
                            + "'broken'"
                    ),
                8
            )
            .Fill(0xFF);
        File.WriteAllBytes(path, bytes);
        var view = LightCurveView.Of(Catalog.Open(path));
        using DataViewRowCursor cursor = view.GetRowCursor([view.Schema[Flux]]);

        Assert.That(Curve.Read(view, Flux), Has.Count.EqualTo(1));
        Assert.That(() => Curve.Read(view, "broken"), Refuses("nested.parquet", "'broken'"));
        Assert.That(() => cursor.GetGetter<float>(view.Schema["broken"]), Throws.InvalidOperationException);
        Assert.That(() => cursor.GetGetter<float>(view.Schema[Flux]), Throws.InvalidOperationException);
    }

    [Test]
    public void ABoundBatchHasEveryMeasurementAndCanBeViewedAsCurves()
    {
        var catalog = Catalog.Open(
            Table(
                "nested.parquet",
                """
                select 1 id, 20 g_psfMag, 21 r_psfMag,
                    {band: ['r', 'g', null, 'r'], flux: [1, 2, 3, 4], err: [1, 1, 1, 1],
                     flag: [1, 0, 0, 0], mjd: [9, 8, 7, 6]} lc
                """
            )
        );
        ITable table = catalog.OpenTable(catalog.Files[0]);
        TableBinding binding = catalog.Bind(catalog.Files[0], table, [Magnitude], forLightCurves: true);

        BoundBatch batch = binding.Bind(table.Read(0, binding.Columns).Single());
        CurveOrder curves = new CurveOrder().Arrange(batch, keepAll: true);

        Assert.That(batch.Values(Magnitude).ToArray(), Is.EqualTo(new[] { 21, 20, float.NaN, 21 }));
        Assert.That(batch.Usable.ToArray(), Is.EqualTo(new[] { false, true, false, true }));
        Assert.That(curves.Indices.ToArray(), Is.EqualTo(new[] { 1, 3, 0 }));
        Assert.That(
            Curve.Read(LightCurveView.Empty(catalog).Over(curves), Flux).Select(curve => curve.ToString()),
            Is.EqualTo(new[] { "1 g [2]", "1 r [4 1]" })
        );
    }

    [Test]
    public void InspectingCanBeCancelled() =>
        Assert.That(
            () => CatalogCensus.Take(Catalog.Open(Write("hats")), null, new CancellationToken(canceled: true)),
            Throws.InstanceOf<OperationCanceledException>()
        );

    private string Write(string layout)
    {
        static string Objects(int first, int count) =>
            $"select i id, ['g', 'r', 'g'] band, [i, 2, 3] flux, [1, 1, i % 2] flux_err from range({first}, "
            + $"{first + count}) t(i)";
        return layout switch
        {
            "hats" => Hats(
                "hats",
                "",
                [.. Enumerable.Range(0, 20).Select(pixel => (1, (long)pixel, Objects(1000 * pixel, 10 + (10 * pixel))))]
            ),
            "margin" => Hats("margin", "dataproduct_type=margin", (0, 0, Objects(0, 600)), (0, 1, Objects(400, 600))),
            "row groups" => Table("groups.parquet", Objects(0, 6 * 2048), "(row_group_size 2048)"),
            _ => Table(
                "flat.parquet",
                "select i % 1500 id, 'r' band, i // 1500 flux, 1 flux_err from range(270000) t(i)"
            ),
        };
    }

    /// <summary>Ranks that are threads of this process.</summary>
    private sealed class ThreadCluster(int rank, byte[][] messages, Barrier barrier) : Cluster
    {
        public override int Rank => rank;

        public override int Size => messages.Length;

        internal override void Sum(Span<double> values) => throw new NotSupportedException();

        internal override byte[][] Exchange(ReadOnlySpan<byte> message)
        {
            messages[rank] = message.ToArray();
            return barrier.SignalAndWait(TimeSpan.FromMinutes(1)) ? messages : throw new TimeoutException();
        }
    }
}

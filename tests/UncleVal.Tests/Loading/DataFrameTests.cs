using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace UncleVal.Tests.Loading;

public class DataFrameTests
{
    private const int Rows = 40_000;
    private const long FirstId = 611255278225277001;

    private readonly MLContext ml = new(seed: 1);

    [Test]
    public void AFrameComesBackWholeAndItsNullFlagsCountAsSet()
    {
        DataFrame curves = ml.Data.ToMeasurementFrame(
            ml.Transforms.Whiten().Fit(ml.Data.LoadLightCurves(Frame())).Transform(ml.Data.LoadLightCurves(Frame()))
        );

        Assert.That(
            curves.Columns.Select(column => column.Name),
            Is.EqualTo(new[] { "ObjectId", "Band", "Mjd", "Visit", "Flux", "FluxErr", "Z" })
        );
        Assert.That(
            ((DoubleDataFrameColumn)curves["Mjd"])
                .Order()
                .SequenceEqual(Enumerable.Range(0, Rows).Where(IsUsable).Select(i => (double?)i))
        );
        Assert.That(
            curves.Rows.All(row =>
                (long)row[0] == FirstId + ((int)(double)row[2] % 1000)
                && (long)row[3] == ((double)row[2] % 13 == 0 ? -1 : (double)row[2])
            )
        );
        Assert.That(curves["Z"].NullCount, Is.EqualTo(1000));
    }

    [Test]
    public void EnumerablesMayBeFlatOrNested()
    {
        Star[] stars =
        [
            new()
            {
                Id = "b",
                Band = ["r", "g", "r"],
                Flux = [3, 2, 1],
                FluxErr = [1, 1, 1],
                Mjd = [9, 8, 7],
            },
            new() { Id = "a" },
        ];
        IEnumerable<Point> points = stars.SelectMany(star =>
            star.Flux.Select(
                (flux, i) =>
                    new Point
                    {
                        Id = star.Id,
                        Band = star.Band[i],
                        Flux = flux,
                        FluxErr = 1,
                        Mjd = star.Mjd[i],
                    }
            )
        );

        foreach (IDataView table in new[] { ml.Data.LoadFromEnumerable(stars), ml.Data.LoadFromEnumerable(points) })
        {
            IDataView curves = ml.Data.LoadLightCurves(table);
            Assert.That(curves.GetColumn<string>("ObjectId"), Is.EqualTo(new[] { "b", "b" }));
            Assert.That(curves.GetColumn<float[]>("Flux"), Is.EqualTo(new float[][] { [2], [1, 3] }));
            Assert.That(curves.Preview().RowView, Has.Length.EqualTo(2));
        }
    }

    [Test]
    public void AScoredFrameKeepsItsRowsAndHasTheValuesOfTransform()
    {
        DataFrame frame = Frame();
        UncleCalibrateTransformer model = ml.Transforms.UncleCalibrate().Fit(ml.Data.LoadLightCurves(frame));
        DataFrame transformed = ml.Data.ToMeasurementFrame(
            model.Transform(ml.Data.LoadLightCurves(frame)),
            "Mjd",
            "CorrectedFluxErr"
        );

        DataFrame scored = ml.ScoreDataFrame(model, frame);

        var corrected = (SingleDataFrameColumn)scored["psfFluxErr_corrected"];
        Assert.That(
            transformed.Rows.Max(row => Math.Abs((corrected[(long)(double)row[0]]!.Value / (float)row[1]) - 1)),
            Is.LessThan(1e-5)
        );
        Assert.That(
            corrected.Select(value => value is null).SequenceEqual(Enumerable.Range(0, Rows).Select(i => i % 101 == 0))
        );
        Assert.That(
            ((BooleanDataFrameColumn)scored["psfFluxErr_corrected_flag"]).SequenceEqual(
                corrected.Select(value => (bool?)(value is null))
            )
        );
        Assert.That(
            (scored.Columns.Count, scored["psfFlux_flag"].NullCount),
            Is.EqualTo((frame.Columns.Count + 2, frame["psfFlux_flag"].NullCount))
        );
        Assert.That(
            () => ml.ScoreDataFrame(model, scored),
            Throws.TypeOf<UncleValException>().With.Message.Contains("psfFluxErr_corrected")
        );
    }

    [Test]
    public void StockStagesReadACursorSetInOrder()
    {
        using var folder = new TempFolder();
        DuckDb.Query(
            "copy (select i id, 'r' band, [i] flux, [1] flux_err, i x from range(10000) t(i)) to "
                + $"{DuckDb.Quote(folder["a.parquet"])} (row_group_size 2048)"
        );
        IDataView curves = ml.Data.LoadLightCurves(folder["a.parquet"]);

        IDataView cached = ml.Data.Cache(ml.Transforms.ReplaceMissingValues("x").Fit(curves).Transform(curves));

        Assert.That(cached.GetColumn<float>("x").SequenceEqual(Enumerable.Range(0, 10000).Select(i => (float)i)));
    }

    private static bool IsUsable(int row) => row % 7 != 0 && row % 101 != 0;

    private static DataFrame Frame()
    {
        var random = new Random(2);
        IEnumerable<int> rows = Enumerable.Range(0, Rows);
        return new DataFrame(
            new Int64DataFrameColumn("objectId", rows.Select(i => FirstId + (i % 1000))),
            new StringDataFrameColumn("band", rows.Select(_ => "r")),
            new DoubleDataFrameColumn("mjd", rows.Select(i => (double)i)),
            new Int32DataFrameColumn("visit", rows.Select(i => i % 13 == 0 ? (int?)null : i)),
            new SingleDataFrameColumn(
                "psfFlux",
                rows.Select(i =>
                    i % 101 == 0 ? (float?)null : 1000 + (50 * (random.NextSingle() + random.NextSingle()))
                )
            ),
            new SingleDataFrameColumn("psfFluxErr", rows.Select(_ => 10f)),
            new BooleanDataFrameColumn("psfFlux_flag", rows.Select(i => i % 7 == 0 ? (bool?)null : false))
        );
    }

    private sealed class Star
    {
        public string Id { get; set; } = "";

        public string[] Band { get; set; } = [];

        public float[] Flux { get; set; } = [];

        public float[] FluxErr { get; set; } = [];

        public double[] Mjd { get; set; } = [];
    }

    private sealed class Point
    {
        public string Id { get; set; } = "";

        public string Band { get; set; } = "";

        public double Flux { get; set; }

        public short FluxErr { get; set; }

        public double Mjd { get; set; }
    }
}

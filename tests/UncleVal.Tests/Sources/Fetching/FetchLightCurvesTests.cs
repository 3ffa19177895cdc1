using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.ML;

namespace UncleVal.Tests.Sources.Fetching;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
public sealed partial class FetchLightCurvesTests : IDisposable
{
    private const long FirstId = 611000000000000001;

    /// <summary>How Rubin's service begins the message of a job whose result has too many bytes.</summary>
    private const string TooLarge = "Query results are too large to return; please narrow your query and try again";

    /// <summary>
    /// Object, visit, detector and flux, in no order. One object alone has more measurements than a result may hold.
    /// </summary>
    private static readonly long[][] Measurements =
    [
        .. Enumerable
            .Range(0, 60)
            .Select(i => i * 37 % 60)
            .Select(i => new[] { FirstId + (i < 30 ? 0 : i % 7), 100 + 10 * i, i % 2, 5 }),
    ];

    /// <summary>Visit, detector and time. Nine in ten visits are of other fields.</summary>
    private static readonly long[][] Visits =
    [
        .. Enumerable.Range(200, 1200).Select(i => new long[] { i / 2, i % 2, 60_000 + i }),
    ];

    private readonly MockTapService tap = new();
    private readonly TempFolder folder = new();

    public FetchLightCurvesTests() => tap.Result = job => Answer(job["QUERY"]!, job["MAXREC"]!);

    public void Dispose()
    {
        tap.Dispose();
        folder.Dispose();
    }

    [Test]
    public void ResultsCutShortAreSplitUntilEveryRowIsThereOnce()
    {
        Assert.That(Fetch(new TapOptions { MaxRows = 6 }), Is.EqualTo(Measurements.Length));
        AssertComplete();
    }

    [Test]
    public void ResultsWithTooManyBytesAreSplitToo()
    {
        // This allows 20 measurements. The objects and the visits are each too large as well.
        tap.Error = job => Select(job["QUERY"]!).Rows.Sum(row => row.Length) > 80 ? TooLarge : null;
        Fetch(new TapOptions());
        AssertComplete();
    }

    [Test]
    public void AResultThatIsAlwaysTooLargeIsAnErrorAfterAFewQueries()
    {
        tap.Error = job => job["QUERY"]!.Contains("ForcedSource", StringComparison.Ordinal) ? TooLarge : null;
        Assert.That(
            () => Fetch(new TapOptions()),
            Throws.TypeOf<UncleValException>().With.Message.Contains("too large to send")
        );
        Assert.That(tap.Queries.Count(), Is.LessThan(10));
        Assert.That(Directory.GetFileSystemEntries(folder.Path), Is.Empty);
    }

    [TestCase("dp1", "CcdVisit", 3)]
    [TestCase("dp2", "VisitDetector", 3)]
    [TestCase("mine", "CcdVisit", 4)]
    public void TheVisitTableIsFoundUnderEitherName(string schema, string table, int queries)
    {
        tap.Error = job => OtherVisitTable(job["QUERY"]!, table) ? "Table is not found in TapSchema" : null;
        Fetch(new TapOptions { Schema = schema });
        AssertComplete();
        Assert.That(tap.Queries.Count(), Is.EqualTo(queries));
    }

    [Test]
    [SetCulture("sv-SE")]
    public void OnlyNumbersAndAPlainSchemaEnterTheQuery()
    {
        Fetch(new TapOptions());
        Assert.That(
            tap.Service.Requests.First()["QUERY"],
            Does.Contain("FROM dp1.Object AS o").And.EndWith("CIRCLE('ICRS', 359.5, -28.25, 0.01)) = 1")
        );
        Assert.That(() => Fetch(new TapOptions { Schema = "dp1.Object; --" }), Throws.ArgumentException);
        Assert.That(
            () => new MLContext().Data.FetchLightCurves(tap.Address, double.NaN, 0, 1, folder["other"]),
            Throws.ArgumentException
        );
    }

    [Test]
    public void AServiceThatIgnoresTheRangesIsAnErrorAndLeavesNothing()
    {
        tap.Result = job => Answer(Bound().Replace(job["QUERY"]!, ""), job["MAXREC"]!);
        Assert.That(
            () => Fetch(new TapOptions { MaxRows = 10 }),
            Throws.TypeOf<UncleValException>().With.Message.Contains("ignores the ranges")
        );
        Assert.That(Directory.GetFileSystemEntries(folder.Path), Is.Empty);
    }

    [Test]
    public void OnlyAnEarlierFetchIsReplacedAndOnlyWhenAsked()
    {
        Fetch(new TapOptions());
        Assert.That(
            () => Fetch(new TapOptions()),
            Throws.TypeOf<UncleValException>().With.Message.Contains("overwrite")
        );
        Assert.That(Fetch(new TapOptions { Overwrite = true }), Is.EqualTo(Measurements.Length));
        File.Delete(folder["cone/fetch.json"]);
        Assert.That(
            () => Fetch(new TapOptions { Overwrite = true }),
            Throws.TypeOf<UncleValException>().With.Message.Contains("not an earlier fetch")
        );
    }

    private static bool OtherVisitTable(string adql, string table) =>
        adql.Contains(" AS v ", StringComparison.Ordinal) && !adql.Contains(table, StringComparison.Ordinal);

    /// <summary>Applies the row limit, and marks no overflow.</summary>
    private static MockReply Answer(string adql, string maxRows)
    {
        (string[] columns, IEnumerable<long[]> rows) = Select(adql);
        int limit = int.Parse(maxRows, CultureInfo.InvariantCulture);
        return new MockReply(200, MockTapService.Table(columns, rows.Take(limit)));
    }

    /// <summary>Applies a query's list of visits, its ranges, and its choice of the keys alone.</summary>
    private static (string[] Columns, IEnumerable<long[]> Rows) Select(string adql)
    {
        (string[] columns, IEnumerable<long[]> rows) = TableOf(adql);
        foreach (GroupCollection bound in Bound().Matches(adql).Select(match => match.Groups))
        {
            int column = Array.IndexOf(columns, bound[1].Value.ToLowerInvariant());
            long limit = long.Parse(bound[3].Value, CultureInfo.InvariantCulture);
            rows = rows.Where(row => bound[2].Value == ">" ? row[column] >= limit : row[column] <= limit);
        }
        string selected = adql[..adql.IndexOf(" FROM ", StringComparison.Ordinal)];
        int width = selected.EndsWith('*') ? columns.Length : selected.Split(',').Length;
        return (columns[..width], rows.Select(row => row[..width]));
    }

    private static (string[] Columns, IEnumerable<long[]> Rows) TableOf(string adql)
    {
        if (adql.Split("v.visitId IN (") is [_, string list])
        {
            long[] ids = [.. list.Split(')')[0].Split(',').Select(id => long.Parse(id, CultureInfo.InvariantCulture))];
            return (["visitid", "detector", "expmidptmjd"], Visits.Where(row => ids.Contains(row[0])));
        }
        if (adql.Contains("ForcedSource", StringComparison.Ordinal))
            return (["objectid", "visit", "detector", "psfflux"], Measurements);

        string[] properties = [.. Enumerable.Range(1, 14).Select(i => $"property{i}")];
        IEnumerable<long> objects = Measurements.Select(row => row[0]).Distinct();
        return (["objectid", .. properties], objects.Select(id => (long[])[id, .. new long[properties.Length]]));
    }

    [GeneratedRegex(@" AND \w\.(\w+) ([<>])= (\d+)")]
    private static partial Regex Bound();

    /// <summary>
    /// Every measurement is there once with its time, and so are its object and its visit's detectors.
    /// </summary>
    private void AssertComplete()
    {
        string Parquet(string name) => DuckDb.Quote(folder[$"cone/{name}.parquet"]);
        Assert.That(
            DuckDb.Query($"select objectId, visit, midpointMjdTai from {Parquet("forced_source")} order by visit"),
            Is.EqualTo(
                Measurements
                    .OrderBy(row => row[1])
                    .Select(row => new[] { row[0], row[1], 60_000 + 2 * row[1] + row[2] })
            )
        );
        Assert.That(DuckDb.Count($"select count(*) from {Parquet("object")}"), Is.EqualTo(7));
        Assert.That(
            DuckDb.Query($"from {Parquet("ccd_visit")} order by all"),
            Is.EqualTo(Visits.Where(row => row[0] % 10 == 0))
        );
        Assert.That(Directory.GetFiles(folder["cone"]), Has.Length.EqualTo(4));
    }

    private long Fetch(TapOptions options) =>
        new MLContext().Data.FetchLightCurves(tap.Address, -0.5, -28.25, 36, folder["cone"], options);
}

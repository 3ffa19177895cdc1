using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.ML;

namespace UncleVal.Tests.Remote;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
public sealed partial class FetchLightCurvesTests : IDisposable
{
    private const long FirstId = 611000000000000001;

    /// <summary>Object and visit, in no order. One object alone has more measurements than a result may hold.</summary>
    private static readonly long[][] Measurements =
    [
        .. Enumerable
            .Range(0, 60)
            .Select(i => i * 37 % 60)
            .Select(i => new[] { FirstId + (i < 30 ? 0 : i % 7), 100 + i }),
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
        Assert.That(
            DuckDb.Query(
                $"select objectId, visit from {DuckDb.Quote(folder["cone/forced_source.parquet"])} order by visit"
            ),
            Is.EqualTo(Measurements.OrderBy(row => row[1]))
        );
        Assert.That(DuckDb.Count($"select count(*) from {DuckDb.Quote(folder["cone/object.parquet"])}"), Is.EqualTo(7));
        Assert.That(
            DuckDb.Count($"select count(*) from {DuckDb.Quote(folder["cone/ccd_visit.parquet"])}"),
            Is.EqualTo(60)
        );
        Assert.That(Directory.GetFiles(folder["cone"]), Has.Length.EqualTo(4));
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
            Throws.TypeOf<UncleValException>().With.Message.Contains("--overwrite")
        );
        Assert.That(Fetch(new TapOptions { Overwrite = true }), Is.EqualTo(Measurements.Length));
        File.Delete(folder["cone/fetch.json"]);
        Assert.That(
            () => Fetch(new TapOptions { Overwrite = true }),
            Throws.TypeOf<UncleValException>().With.Message.Contains("not an earlier fetch")
        );
    }

    /// <summary>Applies the ranges and the row limit, and marks no overflow.</summary>
    private static MockReply Answer(string adql, string maxRows)
    {
        (string[] columns, IEnumerable<long[]> rows) =
            adql.Contains("CcdVisit", StringComparison.Ordinal)
                ? (["visitid", "detector"], Measurements.Select(row => new[] { row[1], 4 }))
            : adql.Contains("ForcedSource", StringComparison.Ordinal) ? (["objectid", "visit"], Measurements)
            : (new[] { "objectid" }, Measurements.Select(row => row[0]).Distinct().Select(id => new[] { id }));
        foreach (GroupCollection bound in Bound().Matches(adql).Select(match => match.Groups))
        {
            int column = Array.IndexOf(columns, bound[1].Value.ToLowerInvariant());
            long limit = long.Parse(bound[3].Value, CultureInfo.InvariantCulture);
            rows = rows.Where(row => bound[2].Value == ">" ? row[column] >= limit : row[column] <= limit);
        }
        return new MockReply(
            200,
            MockTapService.Table(columns, rows.Take(int.Parse(maxRows, CultureInfo.InvariantCulture)))
        );
    }

    [GeneratedRegex(@" AND \w\.(\w+) ([<>])= (\d+)")]
    private static partial Regex Bound();

    private long Fetch(TapOptions options) =>
        new MLContext().Data.FetchLightCurves(tap.Address, -0.5, -28.25, 36, folder["cone"], options);
}

using System.Globalization;
using UncleVal.Sky;

namespace UncleVal.Catalogs.Tests.LightCurves.Measurements;

/// <summary>Tests on catalogs that DuckDB writes into a scratch folder.</summary>
public abstract class CatalogFixture
{
    protected TempFolder Folder { get; private set; }

    [SetUp]
    public void CreateFolder() => Folder = new TempFolder();

    [TearDown]
    public void DeleteFolder() => Folder.Dispose();

    protected static NUnit.Framework.Constraints.IResolveConstraint Refuses(params string[] words) =>
        Throws.TypeOf<UncleValException>().With.Message.Matches<string>(message => words.All(message.Contains));

    private protected static string[] Show(string path, CatalogOptions? options, params string[] columns) =>
        [.. Curve.Load(path, options, columns).Select(curve => curve.ToString())];

    /// <summary>Writes a query's result in the format of the name's extension.</summary>
    protected string Table(string name, string query, string options = "")
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Folder[name])!);
        DuckDb.Query($"copy ({query}) to {DuckDb.Quote(Folder[name])} {options}");
        return Folder[name];
    }

    protected string Text(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Folder[name])!);
        File.WriteAllText(Folder[name], text);
        return Folder[name];
    }

    /// <summary>Writes a HATS catalog with a query for each partition.</summary>
    protected string Hats(string name, string properties, params (int Order, long Pixel, string Query)[] partitions)
    {
        Text($"{name}/hats.properties", $"#HATS catalog\nobs_collection={name}\n{properties}\n");
        Text(
            $"{name}/partition_info.csv",
            "Norder,Npix\n" + string.Concat(partitions.Select(partition => $"{partition.Order},{partition.Pixel}\n"))
        );
        var script = new List<string>();
        foreach ((int order, long pixel, string query) in partitions)
        {
            string path = Folder[$"{name}/dataset/Norder={order}/Dir={pixel / 10000 * 10000}/Npix={pixel}.parquet"];
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            script.Add($"copy ({query}) to {DuckDb.Quote(path)}");
        }
        DuckDb.Query(string.Join(';', script));
        return Folder[name];
    }

    /// <summary>
    /// Writes rows of id, ra and dec, with more columns computed from those, into the partitions that the caller picks.
    /// </summary>
    protected string Hats(
        string name,
        string properties,
        string columns,
        IEnumerable<(int Order, long Pixel, Star Star)> rows
    )
    {
        (int Order, long Pixel, Star Star)[] all = [.. rows];
        string csv = Text(
            Guid.NewGuid() + ".csv",
            "k,n,id,ra,dec\n"
                + string.Concat(
                    all.Select(row =>
                        string.Create(
                            CultureInfo.InvariantCulture,
                            $"{row.Order},{row.Pixel},{row.Star.Id},{row.Star.Ra:E17},{row.Star.Dec:E17}\n"
                        )
                    )
                )
        );
        return Hats(
            name,
            properties,
            [
                .. all.Select(row => (row.Order, row.Pixel))
                    .Distinct()
                    .Select(partition =>
                        (
                            partition.Order,
                            partition.Pixel,
                            $"select {columns} from read_csv({DuckDb.Quote(csv)}, auto_detect = false, header = true, "
                                + $"columns = {{k: int, n: bigint, id: bigint, ra: double, dec: "
                                + $"double}}) where k = {partition.Order} and n = {partition.Pixel}"
                        )
                    ),
            ]
        );
    }

    protected static (int Order, long Pixel, Star Star) At(int order, Star star) =>
        (order, Healpix.PixelOf(order, star.Ra, star.Dec), star);

    protected sealed record Star(long Id, double Ra, double Dec)
    {
        /// <summary>The haversine formula.</summary>
        public double ArcsecFrom(double ra, double dec)
        {
            static double Haversine(double degrees) => Math.Pow(double.SinPi(degrees / 360), 2);
            double h = Haversine(dec - Dec) + (double.CosPi(dec / 180) * double.CosPi(Dec / 180) * Haversine(ra - Ra));
            return 3600 * double.RadiansToDegrees(2 * Math.Asin(Math.Sqrt(h)));
        }
    }
}

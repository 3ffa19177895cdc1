using Microsoft.ML;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Vetting;

namespace UncleVal.Tests.Search;

public sealed class VettingTests
{
    private readonly MLContext ml = new(seed: 1);

    [Test]
    public void TheIdsOfOneStarAreJoinedOnRequestAndTheStepBetweenTwoFieldsIsNoSignal()
    {
        using var folder = new TempFolder();
        IDataView curves = ml.Data.LoadLightCurves(WriteField(folder));

        VariableTable apart = ml.FindVariables(curves, options: new() { FindsPeriods = false });
        VariableTable joined = ml.FindVariables(curves, options: new() { FindsPeriods = false, JoinRadiusArcsec = 1 });

        Assert.That(Listed(apart).Select(row => row.ObjectId), Is.EquivalentTo(["0", "1000", "1"]));
        Assert.That(Listed(joined).Select(row => row.JoinedIds), Is.EquivalentTo(["0 1000", ""]));
        Assert.That(joined.Objects[0], Has.Property("Bands").EqualTo(2));
        Assert.That(joined.Objects[0].Significance, Is.GreaterThan(apart.Objects[0].Significance));
        Assert.That(joined.Objects.Single(row => row.JoinedIds == "2 1002").Measurements, Is.EqualTo(40));
        Assert.That(joined.Objects, Has.Count.EqualTo(apart.Objects.Count - 2));
    }

    [TestCase("Name,Type,ra,dec\n=RR Lyr,RRAB,10.00001,5\nV2 Quiet,EA,10.05,5\nElsewhere,M,99,5\n")]
    [TestCase("objectId,name,varType\n0,=RR Lyr,RRAB\n5,V2 Quiet,EA\n77777,Elsewhere,M\n")]
    public void KnownVariablesAreNamedAndCounted(string list)
    {
        using var folder = new TempFolder();
        File.WriteAllText(folder["known.csv"], list);
        IDataView curves = ml.Data.LoadLightCurves(WriteField(folder), new() { KnownVariables = folder["known.csv"] });

        VariableTable table = ml.FindVariables(curves, options: new() { FindsPeriods = false, JoinRadiusArcsec = 1 });
        table.Save(folder["out.csv"]);

        Assert.That(
            Listed(table).Select(row => (row.ObjectId, row.IsKnown, row.KnownName, row.KnownType)),
            Is.EquivalentTo(
                new (string, bool?, string, string)[] { ("0", true, "=RR Lyr", "RRAB"), ("1", false, "", "") }
            )
        );
        Assert.That(table.Describe(), Has.One.StartWith("1 of the 2 known variables"));
        Assert.That(File.ReadAllText(folder["out.csv"]), Does.Contain(",true,'=RR Lyr,RRAB\n"));
    }

    [Test]
    public void OnZtfTheCleanListIsShortAndFreeOfHalos()
    {
        const int ListedByTheLastRelease = 170;
        IDataView curves = ml.Data.LoadLightCurves(Needs.Data("surveys/ztf-dr19"));

        VariableTable table = ml.FindVariables(curves, options: new() { FindsPeriods = false });

        // The saturated star at this place is in no light curve of its own.
        static bool IsInHalo(ObjectVariability row) =>
            double.Hypot((row.Ra - 21.620) * 0.864, row.Dec + 30.275) < 40.0 / 3600;
        static bool IsBrightYetMissing(ObjectVariability row) =>
            row.MeanMagnitude < 19.5
            && 2 * row.Measurements
                < (
                    row.Dec < 0 ? 54
                    : row.Bands > 1 ? 27
                    : 11
                );
        ObjectVariability[] clean = [.. Listed(table).Where(row => !row.IsSuspect)];
        Assert.That(
            Listed(table).Where(IsInHalo).Select(row => row.SuspectReasonsText),
            Is.Not.Empty.And.All.Contain("halo")
        );
        Assert.That(clean, Has.Length.InRange(15, 0.4 * ListedByTheLastRelease));
        Assert.That(clean.Count(IsBrightYetMissing), Is.LessThanOrEqualTo(clean.Length / 10));
        Assert.That(table.Objects.Count(row => row.JoinedIds.Length > 0), Is.GreaterThan(4000));
    }

    [Test]
    public void StrongSinusoidsOnOrdinaryZtfStarsStayOnTheCleanList()
    {
        IDataView field = ml.Data.LoadLightCurves(Needs.Data("surveys/ztf-dr19/ztf_000202_zg_c12_q1_dr19.parquet"));
        Star[] stars = [.. ml.Data.CreateEnumerable<Star>(field, reuseRowObject: false)];
        var random = new Random(1);
        Star[] planted = [.. stars.Where(star => star.Flux.Length >= 40 && random.NextDouble() < 0.15)];
        foreach (Star star in planted)
        {
            double size = Math.Max(0.15, 6 * LightCurve.Centre(star.FluxErr) / LightCurve.Centre(star.Flux));
            double period = 0.3 * Math.Pow(100 / 0.3, random.NextDouble());
            for (int i = 0; i < star.Flux.Length; i++)
                star.Flux[i] *= (float)Math.Exp(size * Math.Sin(Math.Tau * star.Mjd[i] / period));
        }

        VariableTable table = ml.FindVariables(
            ml.Data.LoadFromEnumerable(stars),
            options: new() { FindsPeriods = false }
        );

        HashSet<string> clean = [.. Listed(table).Where(row => !row.IsSuspect).Select(row => row.ObjectId)];
        int kept = planted.Count(star => clean.Contains($"{star.ObjectId}"));
        TestContext.Out.WriteLine($"{kept} of {planted.Length} are clean.");
        Assert.That(kept, Is.GreaterThanOrEqualTo(0.93 * planted.Length).And.GreaterThan(100));
    }

    [Test]
    public void OnCatalinaTheSaturatedStarsAreSuspects()
    {
        IDataView curves = ml.Data.LoadLightCurves(Needs.Data("surveys/catalina.parquet"));

        SkyCensus census = new CensusTaker(curves, new InputColumnNames(), null).Take(new CurveScan(""), null);

        var saturated = census.Objects.ToLookup(star => census.IsSaturated(star.Id), Saturation.MagnitudeOf);
        Assert.That(saturated[true].Max(), Is.LessThan(13.6));
        Assert.That(saturated[false].Min(), Is.GreaterThan(13.1));
    }

    private static IEnumerable<ObjectVariability> Listed(VariableTable table) => table.Objects.Take(table.Found);

    /// <summary>
    /// Stars with 1% noise, of which 0 and 1 vary. Star 0 is also 1000 in another band, and star 2 is also 1002 in
    /// another field, where it seems brighter.
    /// </summary>
    private static string WriteField(TempFolder folder)
    {
        var random = new Random(1);
        List<string> lines = ["objectId,ra,dec,band,mjd,mag,magerr"];
        foreach (int id in Enumerable.Range(0, 150).Append(1000).Append(1002))
        {
            int star = id % 1000;
            for (int night = 0; night < 20; night++)
            {
                double noise = 0.01 * (Enumerable.Range(0, 12).Sum(_ => random.NextDouble()) - 6);
                double signal = star < 2 ? 0.1 * Math.Sin((0.4 + star) * night) : 0;
                double magnitude = 16 + (0.01 * star) + signal + noise - (id == 1002 ? 0.2 : 0);
                (string band, int start) = (id == 1000 ? "r" : "g", id == 1002 ? 60100 : 60000);
                lines.Add(
                    FormattableString.Invariant($"{id},{10 + (0.01 * star)},5,{band},{start + night},{magnitude},0.01")
                );
            }
        }
        File.WriteAllLines(folder["field.csv"], lines);
        return folder["field.csv"];
    }

    private sealed class Star
    {
        public long ObjectId { get; set; }
        public string Band { get; set; } = "";
        public double Ra { get; set; }
        public double Dec { get; set; }
        public float[] Flux { get; set; } = [];
        public float[] FluxErr { get; set; } = [];
        public double[] Mjd { get; set; } = [];
    }
}

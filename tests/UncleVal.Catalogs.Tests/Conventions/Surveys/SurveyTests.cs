using Microsoft.ML;
using UncleVal.Catalogs.Tests.LightCurves.Measurements;
using UncleVal.Conventions.Surveys;
using UncleVal.LightCurves;
using UncleVal.LightCurves.Measurements;
using static UncleVal.LightCurveColumns;

namespace UncleVal.Catalogs.Tests.Conventions.Surveys;

public class SurveyTests : CatalogFixture
{
    /// <summary>The first row is a measurement of 1,000 ± 100 nJy, and the others are to be cut.</summary>
    [TestCase(
        "Pan-STARRS",
        "z",
        "objID,filterID,obsTime,psfFlux,psfFluxErr,zp,psfQfPerfect"
            + "|1,4,5,1e-6,1e-7,24,1|1,4,6,1,1,24,0.5|1,4,7,-999,-999,24,1"
    )]
    [TestCase("ZTF", "g", "objectid,band,mjd,mag,magerr,rcidin,flag|1,g,5,23.9,1086,3,0|1,g,6,23.9,1086,3,1")]
    [TestCase(
        "ZTF",
        "i",
        "i:objectId,i:fid,i:jd,i:magpsf,i:sigmapsf,i:isdiffpos,d:tag"
            + "|Z,3,5,23.9,0.1086,1,valid|Z,3,6,20,0.1,1,badquality|Z,3,7,,,,upperlim"
    )]
    [TestCase(
        "ZTF",
        "r",
        "filter,jd,zpdiff,forcediffimflux,forcediffimfluxunc,procstatus,infobitssci"
            + "|ZTF_r,5,23.9,1,0.1,57,0|ZTF_r,6,23.9,1,0.1,\"56,57\",0|ZTF_r,7,23.9,1,0.1,0,33554432"
    )]
    [TestCase(
        "ASAS-SN",
        "g",
        "HJD,UT Date,Camera,FWHM,Limit,mag,mag_err,flux(mJy),flux_err,Filter"
            + "|5,x,bb,1.5,17,23.9,0.1,0.001,0.0001,g|6,x,bb,1.5,17,>17.1,99.99,0.5,99.99,g"
    )]
    [TestCase("ATLAS", "o", "MJD,m,dm,uJy,duJy,F,err|5,23.9,0.1,1,0.1,o,0|6,23.9,0.1,1,0.1,o,1")]
    [TestCase(
        "ATLAS",
        "o",
        "MJD,uJy,duJy,F,x,y,maj,min,apfit,mag5sig,Sky|1,1,0.1,o,101,10459,4.9,1.7,-0.2,17.1,17.1"
            + "|2,1,1e4,o,500,500,2,2,-0.2,19,19|3,1,1,o,100,500,2,2,-0.2,19,19|4,1,1,o,500,10460,2,2,-0.2,19,19"
            + "|5,1,1,o,500,500,5,2,-0.2,19,19|6,1,1,o,500,500,2,1.6,-0.2,19,19|7,1,1,o,500,500,2,2,-0.1,19,19"
            + "|8,1,1,o,500,500,2,2,-0.2,17,19|9,1,1,o,500,500,2,2,-0.2,19,17"
    )]
    [TestCase(
        "ZTF",
        "r",
        "filter,jd,zpdiff,forcediffimflux,forcediffimfluxunc,scisigpix,sciinpseeing"
            + "|ZTF_r,5,23.9,1,0.1,25,4|ZTF_r,6,23.9,1,0.1,26,2|ZTF_r,7,23.9,1,0.1,5,4.1"
    )]
    [TestCase("ASAS-SN", "V", "hjd,camera,mag,mag_err,flux,flux_err|5,bh,>17,99.99,0.001,0.0001")]
    [TestCase("ASAS-SN", "g", "hjd,camera,mag,mag_err,flux,flux_err|5,bH,17,0.1,0.001,0.0001")]
    [TestCase("Rubin", "r", "diaObjectId,diaSourceId,band,psfFlux,psfFluxErr,isDipole|1,1,r,1000,100,|1,2,r,5,1,true")]
    [TestCase(
        "Rubin",
        "r",
        "diaObjectId,band,psfFlux,psfFluxErr,scienceFlux,scienceFluxErr|1,r,1,1,1000,100|1,r,1,1,0,1|1,r,0,1,7,1"
    )]
    [TestCase("SNANA", "r", "SNID,MJD,BAND,FLUXCAL,FLUXCALERR,ZEROPT,ZP_FLUXCAL|1,5,r,1000,100,25,31.4")]
    [TestCase("SNANA", "r", "# ZP_FLUXCAL: 31.4|SNID,MJD,BAND,FLUXCAL,FLUXCALERR,ZEROPT|1,5,r,1000,100,25")]
    [TestCase("TESS", "TESS", "time,flux,flux_err,cadenceno,quality|5,0.041305,0.0041305,1,0|6,1,1,2,128")]
    [TestCase("Kepler", "Kepler", "time,flux,flux_err,quality,cadenceno,sap_quality|5,3.02,0.302,0,1,0")]
    [TestCase("TESS", "TESS", "TIME,SAP_FLUX,DET_FLUX,DET_FLUX_ERR,QUALITY,TESSMAG|5,1,2,0.1,0,23.9|6,1,1,1,4096,23.9")]
    [TestCase("TESS", "TESS", "TMID_BJD,IRM1,IRE1,IRQ1,IFL1|2458500.5,23.9,0.1086,G,7|2458501.5,23.9,0.1,X,7")]
    [TestCase("Gaia", "G", "source_id,g_obs_time,g_flux,g_flux_error|1,5,5.7597,0.57597")]
    [TestCase("WISE", "W1", "source_id,mjd,w1mpro,w1sigmpro,qual_frame|a,5,21.201,0.1086,10|b,6,9,0.1,0|c,7,17,,10")]
    [TestCase(
        "AAVSO",
        "V",
        "JD,Magnitude,Uncertainty,Band,Observer Code,Star Name|5,23.9,0.1086,V,A,V0339 Del|6,<15,,V,A,v339  del"
    )]
    [TestCase(null, "V", "HJD,Band,Relative_Flux,Relative_Flux_Uncertainty|5,V,1000,100")]
    [TestCase(null, "r", "#Columns: mjd, band, mag, err|# d - mag mag|5 r 23.9 0.1086")]
    [TestCase(null, "r", "# 1 band Filter|# 2 mjd Time|# 3 flux_uJy Flux|# 4 flux_err_uJy Its error|r 5 1 0.1")]
    [TestCase("Catalina", "V", "MasterID,Mag,Magerr,RA,Dec,MJD,Blend|1,23.9,0.1086,1,2,5,1")]
    [TestCase(
        "SkyPortal",
        "r",
        "id,obj_id,mjd,filter,mag,magerr,magsys,limiting_mag|7,Z,5,ztfr,23.9,0.1086,ab,25|8,Z,6,ztfr,,,ab,25"
    )]
    [TestCase("SkyPortal", "J", "obj_id,mjd,filter,flux,fluxerr,zp,magsys|Z,5,J,1,0.1,22.99,vega")]
    [TestCase("SNANA", "r", "SNID,MJD,BAND,FLUXCAL,FLUXCALERR,ZEROPT|1,5,r,27.542,2.7542,31")]
    [TestCase(
        "Rubin",
        "r",
        "diaObjectId_a_b,band_a_b,psFlux_a_b,psFluxErr_a_b,pixelFlags_cr_a_b,ra_c|1,r,1000,100,0,5|1,r,5,1,1,5"
    )]
    [TestCase(null, "r", "# id band flux [uJy] err [uJy]|1 r 1 0.1")]
    [TestCase(null, "r", "id,band,uJy,uJy_err|1,r,1,0.1")]
    [TestCase(null, "r", "id,band,flux [mJy],flux error [uJy]|1,r,0.001,0.1")]
    [TestCase(null, "r", "id,band,FLUX_MJY,FLUXERR_MJY|1,r,0.001,0.0001")]
    [TestCase(null, "r", "id,band,flux_Jy,flux_Jy_err,zp|1,r,1e-6,1e-7,20")]
    [TestCase(null, "r", "id,band,flux,flux_err,zeropoint|1,r,1,0.1,23.9|1,r,1,0.1,")]
    [TestCase(null, "r", "id;band;mag;mag_err|1;r;23,9;0,1086|1;r;< 18,2;-|1;r;>=18;")]
    public void OtherLayoutsOfEachKindAreRead(string? survey, string band, string rows)
    {
        CatalogSummary summary = Curve.Inspect(Text("star.csv", rows.Replace('|', '\n')));

        Assert.That((summary.Survey, summary.Bands.Single().Band), Is.EqualTo((survey, band)));
        Assert.That((summary.Objects, summary.UsableMeasurements), Is.EqualTo((1, 1)));
        Assert.That(
            new[] { summary.MedianFlux, summary.MedianFluxErr },
            Is.EqualTo(new[] { 1000.0, 100 }).Within(0.1).Percent
        );
    }

    [TestCase("mjd,g_mag,g_mag_err,r_mag,r_mag_err")]
    [TestCase("mjd,gmag,e_gmag,rmag,e_rmag")]
    [TestCase("mjd,g,err_g,r,err_r")]
    [TestCase("mjd,mag_g,mag_g_err,mag_r,mag_r_err")]
    [TestCase("mjd,magg,errg,magr,errr")]
    [TestCase("mjd,gPSFMag,gPSFMagErr,rPSFMag,rPSFMagErr")]
    public void BandsMayStandSideBySide(string header) =>
        Assert.That(
            Show(Text("s.csv", header + "\n5,23.9,0.1,21.4,0.1\n"), null, Flux),
            Is.EqualTo(new[] { "s g [1000]", "s r [10000]" })
        );

    [Test]
    public void ABandWithoutErrorsIsLeftOutWithAWord() =>
        Assert.That(
            Catalog.Open(Text("s.csv", "mjd,gmag,e_gmag,rmag\n5,21,0.1,20\n")).Notes,
            Has.Some.Contain("'rmag'")
        );

    [Test]
    public void ARedshiftIsNoBandAndMeansAreNoLightCurve()
    {
        Assert.That(
            Show(Text("s.csv", "mjd,z,z_err,gmag,e_gmag\n5,1,0.1,21,0.1\n"), null),
            Is.EqualTo(new[] { "s g" })
        );
        Assert.That(() => Catalog.Open(Text("m.csv", "id,gmag,e_gmag\n5,21,0.1\n")), Refuses("no flux or magnitude"));
    }

    [Test]
    public void AstroImageJsStarsStandSideBySide()
    {
        string path = Text(
            "night_V.xls",
            " \tLabel\tJD_UTC\trel_flux_T1\trel_flux_C2\trel_flux_err_T1\trel_flux_err_C2\trel_flux_SNR_T1\n"
                + "1\ta.fits\t2460000.5\t0.5\t2\t0.01\t0.02\t50\n2\tb.fits\t2460000.6\t0.25\t3\t0.01\t0.02\t25\n"
        );

        Assert.That(Show(path, null, Flux), Is.EquivalentTo(new[] { "T1 V [0.5 0.25]", "C2 V [2 3]" }));
        Assert.That(Catalog.Open(path, null, Assert.Fail).Notes, Has.None.Contain("nJy"));
    }

    [Test]
    public void ZtfsForcedPhotometryHasItsSeeingInPixels()
    {
        string path = Text(
            "f.csv",
            "filter,jd,zpdiff,forcediffimflux,forcediffimfluxunc,sciinpseeing\nZTF_r,5,24,1,1,2\n"
        );

        Assert.That(Curve.Load(path, null, Seeing).Single()[Seeing][0], Is.EqualTo(2.02).Within(1e-5));
    }

    [TestCase("id,band,mag,magerr|1,r,17,0.1|1,r,>18.2,|1,r,,", 1)]
    [TestCase("objectId,fid,jd,magpsf,sigmapsf,diffmaglim|Z,1,5,17,0.1,20|Z,1,6,,,20|Z,1,7,,,20", 2)]
    public void NonDetectionsAreCounted(string rows, int count) =>
        Assert.That(
            Curve
                .Inspect(Text("limits.csv", rows.Replace('|', '\n')))
                .Cuts.Single(cut => cut.Name == "non-detection")
                .Removed,
            Is.EqualTo(count)
        );

    [Test]
    public void TheUserHasTheLastWordOnSurveyAndUnit()
    {
        string path = Text("p.csv", "object_id,mjd,passband,flux,flux_err,detected\n1,5,2,10,1,0\n");
        string plain = Text("q.csv", "id,mjd,band,flux,flux_err\n1,5,2,1e-6,1e-7\n");

        Assert.That(Show(path, new() { Survey = "none" }, Flux), Is.EqualTo(new[] { "1 2 [10]" }));
        Assert.That(Show(path, new() { FluxUnit = "uJy" }, Flux), Is.EqualTo(new[] { "1 r [10000]" }));
        Assert.That(Show(plain, new() { Survey = "PanSTARRS" }, Flux), Is.EqualTo(new[] { "1 r [1000]" }));
        Assert.That(
            () => Catalog.Open(path, new() { Survey = "gaja" }),
            Throws.ArgumentException.With.Message.Contains("Did you mean 'gaia'?")
        );
        Assert.That(() => Catalog.Open(path, new() { FluxUnit = "volt" }), Throws.ArgumentException);
        Assert.That(() => Catalog.Open(path, new() { FluxUnit = "Jy", ZeroPoint = 25 }), Throws.ArgumentException);
        Assert.That(
            () => Catalog.Open(path, new() { Image = ImageKind.Direct }),
            Refuses("p.csv", "ImageKind.Difference")
        );
    }

    [TestCase("flux,err", "0.2,0.004", true)]
    [TestCase("flux,err", "17.2,0.02", true)]
    [TestCase("mag,magerr", "-12,0.02", true)]
    [TestCase("flux,err", "2000,40", false)]
    [TestCase("mag,magerr", "17.2,0.02", false)]
    public void AbsurdMagnitudesGetAWarning(string names, string values, bool warns)
    {
        var warnings = new List<string>();

        Catalog.Open(Text("a.csv", $"id,band,{names}\n1,r,{values}\n"), null, warnings.Add);

        Assert.That(warnings, Has.Count.EqualTo(warns ? 1 : 0).And.All.Contain("which no survey has"));
    }

    [Test]
    public void AModelThatKnowsBandCodesGetsTheReadingThatItWasTrainedOn()
    {
        string path = Text("p.csv", "object_id,mjd,passband,flux,flux_err,detected\n1,5,2,10,1,0\n");
        CatalogOptions For(ImageKind image, string band) => new() { Image = image, Model = new ModelNeeds([band], []) };

        Assert.That(Show(path, For(ImageKind.Direct, "2"), Flux), Is.EqualTo(new[] { "1 2 [10]" }));
        Assert.That(Show(path, For(ImageKind.Difference, "r")), Is.EqualTo(new[] { "1 r" }));
    }

    [Test]
    public void OnlyRubinsDetectorsHaveAPlaceUnlessTheUserOrAModelAsks()
    {
        string other = Text("chips.csv", "id,band,detector,mag,magerr\n1,I,32,17,0.1\n");
        string rubin = Text("rubin.csv", "objectId,band,detector,psfFlux,psfFluxErr\n1,i,32,17,1\n");
        (string?, string?, bool) Describe(string path, CatalogOptions? options = null)
        {
            DataViewSchema schema = LightCurveView.Of(Catalog.Open(path, options)).Schema;
            string? survey = CurveAnnotations.Text(schema[Band], CurveAnnotations.Survey);
            string? camera = CurveAnnotations.Text(schema[Band], CurveAnnotations.Camera);
            return (survey, camera, schema.GetColumnOrNull(DetectorRho) is not null);
        }

        Assert.That(Describe(rubin), Is.EqualTo(("Rubin", "LSSTCam", true)));
        Assert.That(Describe(other), Is.EqualTo((default(string), default(string), false)));
        Assert.That(
            Describe(other, new() { DetectorCenters = "lsstcam" }),
            Is.EqualTo((default(string), "LSSTCam", true))
        );
        Assert.That(
            Describe(other, new() { Model = new(["I"], [DetectorRho]) }),
            Is.EqualTo((default(string), default(string), true))
        );
    }

    [Test]
    public void RecommendedFlagsAreCountedAndMarkedButLeaveMeasurementsUsable()
    {
        string path = Text(
            "flags.csv",
            "objectId,band,psfFlux,psfFluxErr,psfDiffFlux,psfDiffFluxErr,"
                + "pixelFlags_edge,invalidPsfFlag,diff_PixelFlags_nodataCenter\n"
                + "1,r,1,1,1,1,t,t,f\n1,r,2,1,2,1,f,t,f\n1,r,3,1,3,1,f,f,t\n1,r,4,1,4,1,f,f,f\n"
        );

        CatalogSummary summary = Curve.Inspect(path, new() { Image = ImageKind.Difference });

        Assert.That(summary.UsableMeasurements, Is.EqualTo(4));
        Assert.That(summary.RecommendedCuts.Select(cut => cut.Removed), Is.EqualTo(new[] { 1, 1, 1 }));
        Assert.That(
            CurveAnnotations.RecommendedFlags(LightCurveView.Of(Catalog.Open(path)).Schema),
            Is.EqualTo(new[] { "pixelFlags_edge", "invalidPsfFlag" })
        );
        Assert.That(Curve.Inspect(path, new() { Flags = [] }).RecommendedCuts, Is.Empty);
    }

    [Test]
    public void GaiasArraysAreReadBandByBand()
    {
        string path = Table(
            "raw.parquet",
            """
            select 7 source_id, [1.0, 2]::double[] g_transit_time, [10, 20] g_transit_flux, [1, 1] g_transit_flux_error,
                [false, true] variability_flag_g_reject, [3.0, 4]::double[] rp_obs_time,
                [30, null] rp_flux, [1, null] rp_flux_error
            """
        );

        Assert.That(Show(path, null, Mjd), Is.EqualTo(new[] { "7 G [55198]", "7 RP [55200]" }));
        Assert.That(Show(path, new() { Bands = ["rp"] }), Is.EqualTo(new[] { "7 RP" }));
    }

    [Test]
    public void BandsMatchInAnyCaseWhereThatIsUnambiguous()
    {
        string path = Table("bands.csv", "select 1 id, unnest(['g', 'r', 'R', 'F158']) band, 9 flux, 1 flux_err");

        Assert.That(Show(path, new() { Bands = ["G", "R"] }), Is.EqualTo(new[] { "1 g", "1 R" }));
        Assert.That(Show(path, new() { Bands = ["f158", "r"] }), Is.EqualTo(new[] { "1 r", "1 F158" }));
        Assert.That(() => Catalog.Open(path, new() { Bands = ["F185"] }), Refuses("bands.csv", "Did you mean 'F158'?"));
        Assert.That(
            () => Catalog.Open(path, new() { Columns = { [ColumnRole.FluxErr] = "flux_eror" } }),
            Refuses("Did you mean 'flux_err'?")
        );
    }

    [Test]
    public void ANestInsideANestIsRefusedWithTheWayRound() =>
        Assert.That(
            () => Catalog.Open(Table("deep.parquet", "select 1 id, [{band: 'r', points: [{flux: 1, err: 1}]}] curves")),
            Refuses("deep.parquet", "nest inside a nest", "unnest")
        );

    [Test]
    public void EverySurveyLinksToItsDocumentation() =>
        Assert.That(
            KnownSurveys.All.Where(survey => survey.Name is not null).Select(survey => survey.Documentation),
            Has.All.StartWith("http")
        );

    [Test]
    public void TheMedianOfManyIsWithinItsBound()
    {
        var random = new Random(1);
        float[] values = [.. Enumerable.Range(0, 200_001).Select(_ => (float)((random.NextDouble() - 0.7) * 1e4))];
        var median = new RunningMedian();

        median.Add(values, [.. Enumerable.Range(0, values.Length)]);

        Array.Sort(values);
        Assert.That(median.Value, Is.EqualTo(values[values.Length / 2]).Within(0.4).Percent);
    }
}

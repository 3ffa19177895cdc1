using UncleVal.Photometry;
using UncleVal.Visits;

namespace UncleVal.Core.Tests.Visits;

/// <summary>Finds the visits of some curves, and looks other curves up in them.</summary>
public class VisitFinderTests
{
    private const double Second = 1.0 / 86_400;

    private static readonly SyntheticField Field = new()
    {
        Stars = 200,
        Visits = 10,
        Bands = ["g", "r"],
        Detectors = 3,
    };

    [Test]
    public void EachExposureIsOneVisitWithIdsOrWithHeliocentricTimesAlone([Values] bool withIds)
    {
        VisitIndex index = VisitFinder.Find(Field.Curves(withIds))!;
        Assert.That(index.Matching.ById, Is.EqualTo(withIds));
        Assert.That(index.Visits.ToArray().Select(visit => visit.Stars), Is.EqualTo(Enumerable.Repeat(200, 20)));

        // The visits are listed in order of time, as the ids are.
        foreach (FieldCurve unseen in (Field with { Seed = 2, Stars = 20 }).Generate())
            Assert.That(VisitsOf(index, unseen.ToCurve(withIds)), Is.EqualTo(unseen.Visit.Select(id => id - 1000)));
    }

    [Test]
    public void EachDetectorHasASlotAndAnUnlistedOneGetsThatOfItsVisit()
    {
        VisitIndex index = VisitFinder.Find(Field.Curves(withDetectors: true))!;
        FieldCurve star = Field.Generate()[0];
        int FirstSlotOn(int detector) =>
            SlotsOf(index, (star with { Detector = [detector] }).ToCurve(withDetectors: true))[0];

        Assert.That(index.SlotCount, Is.EqualTo(20 * (1 + 3)));
        Assert.That(new[] { 0, 1, 2, 3, -1 }.Select(FirstSlotOn), Is.EqualTo(new[] { 1, 2, 3, 0, 0 }));
    }

    [Test]
    public void DetectorsMayBeNumberedWithGaps()
    {
        LightCurve[] curves =
        [
            .. Field
                .Generate()
                .Select(row => row with { Detector = [.. row.Detector.Select(detector => 1 + (detector * detector))] })
                .Select(row => row.ToCurve(withDetectors: true)),
        ];
        VisitIndex index = VisitFinder.Find(curves)!;
        foreach (LightCurve curve in curves.Where(curve => curve.Band == "g"))
        {
            int image = SlotsOf(index, curve)[0] - 1;
            Assert.That(index.Images[image].Part, Is.EqualTo(curve.Values(LightCurveColumns.Detector)[0]));
        }
    }

    [Test]
    public void TwoFieldsAtNearlyTheSameTimeAreDifferentVisits()
    {
        SyntheticField other = Field with { Ra = 60, FirstMjd = Field.FirstMjd + (3 * Second), Seed = 2 };
        LightCurve[] here = Field.Curves(withIds: false);
        LightCurve[] there = other.Curves(withIds: false);
        VisitIndex index = VisitFinder.Find([.. here, .. there])!;
        Assert.That(index.Visits.Length, Is.EqualTo(40));
        Assert.That(VisitsOf(index, here[0]).Union(VisitsOf(index, there[0])), Is.Unique.And.Exactly(20).AtLeast(0));

        here[0].Ra = double.NaN;
        Assert.That(SlotsOf(index, here[0]), Is.All.EqualTo(VisitIndex.Unknown), "Either visit would fit.");
    }

    [Test]
    public void WithoutIdsAStarNeedsNoPositionButAStarElsewhereDoesNotMatch()
    {
        LightCurve[] curves = Field.Curves(withIds: false);
        VisitIndex index = VisitFinder.Find(curves)!;
        int[] expected = VisitsOf(index, curves[0]);
        curves[0].Ra = double.NaN;
        Assert.That(VisitsOf(index, curves[0]), Is.EqualTo(expected));
        curves[0].Ra = 200;
        Assert.That(SlotsOf(index, curves[0]), Is.All.EqualTo(VisitIndex.Unknown));
    }

    [Test]
    public void ExposuresSecondsApartAreToldApartByTheCadence()
    {
        double[] times = [.. Enumerable.Range(0, Field.Visits).Select(i => 60_000 + (5 * i * Second))];
        LightCurve[] fast = [.. Field.Generate().Select(row => (row with { Mjd = times }).ToCurve(withIds: false))];
        Assert.That(VisitsOf(VisitFinder.Find(fast)!, fast[0]), Is.Unique.And.All.AtLeast(0));
    }

    [TestCase("g", 0, true)]
    [TestCase("g", 0.006, true, Description = "A heliocentric correction")]
    [TestCase("g", double.NaN, true, Description = "No time is given")]
    [TestCase("g", 0.1, false)]
    [TestCase("g", -365, false)]
    [TestCase("r", 0, false)]
    [TestCase("Ks", 0, false)]
    public void AVisitNumberMatchesOnlyInItsBandAndAtItsTime(string band, double days, bool matches)
    {
        VisitIndex index = VisitFinder.Find(Field.Curves())!;
        FieldCurve star = Field.Generate()[0];
        FieldCurve other = star with { Band = band, Mjd = [.. star.Mjd.Select(time => time + days)] };
        Assert.That(SlotsOf(index, other.ToCurve()).Select(slot => slot >= 0), Is.All.EqualTo(matches));
    }

    [Test]
    public void BeyondTheBoundTheVisitsWithTheFewestStarsAreLeftOut([Values] bool withIds)
    {
        var more = (Field with { Stars = 400, Seed = 2 }).Curves(withIds).Where(curve => curve.Band == "g");
        LightCurve[] curves = [.. Field.Curves(withIds), .. more];
        int bound = VisitFinder.Find(curves)!.SlotCount * 2 / 5;

        VisitIndex index = VisitFinder.Find(curves, bound)!;
        Assert.That(index.SlotCount, Is.InRange(bound * 3 / 4, bound));
        Assert.That(index.Visits.ToArray().Select(visit => visit.Stars), Is.All.EqualTo(600));
    }

    [Test]
    public void StarsThatShareNoExposureHaveNoVisits()
    {
        LightCurve[] apart =
        [
            .. Enumerable
                .Range(0, 10)
                .SelectMany(star =>
                    (Field with { Stars = 1, FirstMjd = 60_000 + (0.02 * star) }).Curves(withIds: false)
                ),
        ];
        Assert.That(VisitFinder.Find(apart), Is.Null);
    }

    [Test]
    public void AColumnThatNumbersSeasonsOrEachStarsEpochsHoldsNoVisits()
    {
        List<FieldCurve> rows = Field.Generate();
        var seasons = rows.Select(row => row with { Visit = new long[Field.Visits], Mjd = new double[Field.Visits] });
        var epochs = rows.Select((row, star) => row with { Mjd = [.. row.Mjd.Select(time => time + star)] });
        Assert.That(VisitFinder.Find([.. seasons.Select(row => row.ToCurve())]), Is.Null);
        Assert.That(VisitFinder.Find([.. epochs.Select(row => row.ToCurve())]), Is.Null);
    }

    [Test]
    public void AFillValueAmongTheTimesLeavesTheOtherVisitsAlone([Values(double.NaN, 9.97e36, -9.97e36)] double fill)
    {
        LightCurve[] curves = Field.Curves(withIds: false);
        foreach (LightCurve curve in curves)
            curve.Mjd[0] = fill;
        Assert.That(VisitsOf(VisitFinder.Find(curves)!, curves[0])[1..], Is.Unique.And.All.AtLeast(0));
    }

    private static int[] SlotsOf(VisitIndex index, LightCurve curve)
    {
        int[] slots = new int[curve.Count];
        index.Find(curve, slots);
        return slots;
    }

    private static int[] VisitsOf(VisitIndex index, LightCurve curve) =>
        Array.ConvertAll(SlotsOf(index, curve), slot => slot == VisitIndex.Unknown ? slot : index.VisitOf(slot));
}

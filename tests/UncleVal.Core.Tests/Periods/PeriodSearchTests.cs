using UncleVal.Periods;

namespace UncleVal.Core.Tests.Periods;

public class PeriodSearchTests
{
    private const double Start = 60_000;
    private const double Span = 500;

    [Test]
    public void ASparseSawtoothInThreeBandsGetsItsPeriodEpochAndAmplitudes()
    {
        const double Period = 0.5613;
        double[] ranges = [0.6, 0.4, 0.3];
        static double Tooth(double phase) => phase < 0.8 ? 0.5 - (phase / 0.8) : ((phase - 0.8) / 0.2) - 0.5;

        PeriodSolution found = Search(
            Observe(1, 60, 0.01, (days, band) => ranges[band] * Tooth(days / Period % 1), bands: 3)
        );

        Assert.That(found.Period, Is.EqualTo(Period).Within(1e-5));
        Assert.That(
            (found.Shape, found.Confidence > 0.95, found.FalseAlarm < 1e-6),
            Is.EqualTo(("sawtooth", true, true)).Or.EqualTo(("wave", true, true))
        );
        Assert.That(Math.IEEERemainder((found.Epoch - Start) / Period, 1), Is.Zero.Within(0.05));
        Assert.That(found.Amplitudes, Is.EqualTo(ranges.Select(range => 1000 * range).ToArray()).Within(12).Percent);
        Assert.That(found.R21, Is.EqualTo(0.4).Within(0.06));
    }

    [TestCase(null)]
    [TestCase(0.3)]
    public void AContactBinaryWithEqualMinimaGetsItsOrbit(double? shortest)
    {
        PeriodInput input = Observe(2, 200, 0.03, (days, _) => 0.3 * Math.Abs(double.SinPi(2 * days / 0.3517)));

        PeriodSolution found = PeriodSearch.Run(input, new(shortest, null));

        Assert.That(found.Period, Is.EqualTo(0.3517).Within(1e-5));
        Assert.That(found.Shape, Is.EqualTo("contact binary"));
    }

    [TestCase(0.1517)]
    [TestCase(0.33)]
    [TestCase(41.3)]
    public void AClearSinusoidIsNotDoubled(double period) =>
        Assert.That(
            Search(Observe(3, 200, 0.005, Sinusoid(0.1, period))).Period,
            Is.EqualTo(period).Within(0.1).Percent
        );

    [TestCase(0.95, 0.5)]
    [TestCase(0.3, 0.5)]
    [TestCase(0.95, 0.46)]
    public void NarrowEclipsesGetTheirOrbitAndTheEpochOfTheDeeper(double secondary, double secondaryPhase)
    {
        static double Dip(double cycles) => Math.Min(0, (Math.Abs(Math.IEEERemainder(cycles, 1)) / 0.025) - 1);

        PeriodSolution found = Search(
            Observe(4, 500, 0.005, (days, _) =>
                0.4 * (Dip(days / 3.217) + (secondary * Dip((days / 3.217) - secondaryPhase)))
            )
        );

        Assert.That(found.Period, Is.EqualTo(3.217).Within(1e-3));
        Assert.That(Math.IEEERemainder((found.Epoch - Start) / 3.217, 1), Is.Zero.Within(0.005));
    }

    [Test]
    public void AShallowTransitIsFoundByTheBoxSearch()
    {
        PeriodSolution found = Search(Observe(5, 1500, 0.004, (days, _) => days / 4.83 % 1 < 0.025 ? -0.01 : 0));

        Assert.That(found.Period, Is.EqualTo(4.83).Within(2e-3));
        Assert.That(found.Shape, Is.EqualTo("transit"));
        Assert.That(found.EclipseDays, Is.EqualTo(0.12).Within(0.05));
    }

    [Test]
    public void EvenlySpacedTimesGetTheSlowestOfTheirEqualAliases()
    {
        var random = new Random(1);
        double[] days = [.. Enumerable.Range(0, 400).Select(day => Start + day)];
        float[] fluxes =
        [
            .. days.Select(day =>
                (float)(1000 + (100 * double.SinPi(2 * day / 17.3)) + SyntheticSurvey.Normal(random))
            ),
        ];

        PeriodSolution found = Search(new(days, new int[days.Length], fluxes, [.. days.Select(_ => 1f)]));

        Assert.That(found.Period, Is.EqualTo(17.3).Within(1e-3));
        Assert.That(found.Confidence, Is.LessThan(0.95));
    }

    [Test]
    public void APeriodIsFoundUnderALargerTrend()
    {
        PeriodSolution found = Search(
            Observe(6, 150, 0.01, (days, band) => (0.3 * Math.Pow(days / Span, 3)) + Sinusoid(0.02, 1.3717)(days, band))
        );

        Assert.That(found.Period, Is.EqualTo(1.3717).Within(1e-3));
        Assert.That(found.FalseAlarm, Is.LessThan(1e-3));
    }

    [Test]
    public void ErrorsTenTimesTooLargeHideNoPeriod()
    {
        PeriodInput input = Observe(7, 80, 0.01, Sinusoid(0.03, 2.913));

        PeriodSolution found = Search(input with { FluxErr = Array.ConvertAll(input.FluxErr, error => 10 * error) });

        Assert.That(found.Period, Is.EqualTo(2.913).Within(3e-3));
        Assert.That(found.FalseAlarm, Is.LessThan(1e-3));
    }

    [Test]
    public void ThePeriodsErrorIsItsScatter()
    {
        double[] z =
        [
            .. Enumerable
                .Range(0, 40)
                .Select(seed => PeriodSearch.Run(Observe(seed, 80, 0.01, Sinusoid(0.04, 7.31)), new(3, 10)))
                .Select(found => (found.Period - 7.31) / found.PeriodErr),
        ];
        Assert.That(Math.Sqrt(z.Average(one => one * one)), Is.InRange(0.7, 1.3));
    }

    [TestCase(0)]
    [TestCase(0.05)]
    public void NoiseAndRandomWalksRaiseNoAlarm(double stepRms)
    {
        double FalseAlarm(int seed)
        {
            var random = new Random(seed);
            (double last, double level) = (0, 0);
            double Walk(double days, int band)
            {
                level += stepRms * Math.Sqrt((days - last) / 10) * SyntheticSurvey.Normal(random);
                last = days;
                return level;
            }
            return PeriodSearch
                .Run(Observe(100 + seed, 15 + (3 * seed), 0.01, Walk, bands: 2), new(0.2, null))
                .FalseAlarm;
        }

        Assert.That(Enumerable.Range(0, 40).Select(FalseAlarm), Has.All.GreaterThan(0.01));
    }

    [Test]
    public void ThreeDropoutsAreNoEclipse()
    {
        PeriodInput input = Observe(10, 25, 0.005, (_, _) => 0);
        input.Flux[3] = input.Flux[11] = input.Flux[19] = 100;

        Assert.That(Search(input).FalseAlarm, Is.AtLeast(0.5));
    }

    [Test]
    public void AShortPeriodNeedsBarycentricTimes()
    {
        const double Period = 0.0437;
        double Signal(double days, int band) =>
            Sinusoid(0.1, Period)(days + Barycentre.Delay(Start + days, 30, 12), band);
        PeriodInput input = Observe(8, 100, 0.01, Signal);

        PeriodSolution corrected = Search(input with { Ra = 30, Dec = 12 });

        Assert.That(corrected.Period, Is.EqualTo(Period).Within(5 * corrected.PeriodErr));
        Assert.That(corrected.LogOdds, Is.GreaterThan(Search(input).LogOdds + 30));
    }

    [Test]
    public void ACurveThatCanHaveNoPeriodSaysWhy()
    {
        PeriodInput curve = Observe(9, 30, 0.01, (_, _) => 0);
        (PeriodInput Input, string Reason)[] cases =
        [
            (Observe(9, 0, 0.01, (_, _) => 0), "too few"),
            (Observe(9, 12, 0.01, (_, _) => 0, bands: 3), "too few"),
            (curve with { Mjd = [.. curve.Mjd.Select(_ => Start)] }, "too short"),
            (curve with { Flux = [.. curve.Flux.Select(_ => 5f)] }, "no variation"),
            (curve with { Mjd = [0, .. curve.Mjd[1..]] }, "grid too large: times from MJD 0.0 to"),
        ];
        foreach ((PeriodInput input, string reason) in cases)
        {
            Assert.That(Search(input).Reason, Does.StartWith(reason));
            Assert.That(Search(input).Period, Is.NaN);
        }
    }

    private static PeriodSolution Search(PeriodInput input) => PeriodSearch.Run(input, PeriodRange.Default);

    private static Func<double, int, double> Sinusoid(double amplitude, double period) =>
        (days, _) => amplitude * double.SinPi(2 * days / period);

    /// <summary>A star of 1000 nJy on random nights. The error and the signal are shares of that.</summary>
    private static PeriodInput Observe(
        int seed,
        int count,
        double error,
        Func<double, int, double> signal,
        int bands = 1
    )
    {
        var random = new Random(seed);
        double[] days =
        [
            .. Enumerable.Range(0, count).Select(_ => random.Next((int)Span) + (0.3 * random.NextDouble())).Order(),
        ];
        return new PeriodInput(
            [.. days.Select(day => Start + day)],
            [.. days.Select((_, i) => i % bands)],
            [
                .. days.Select(
                    (day, i) => (float)(1000 * (1 + signal(day, i % bands) + (error * SyntheticSurvey.Normal(random))))
                ),
            ],
            [.. days.Select(_ => (float)(1000 * error))]
        );
    }
}

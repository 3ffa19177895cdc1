using Microsoft.ML;
using Microsoft.ML.Data;

namespace UncleVal.Tests.Detrending;

/// <summary>Detrending takes out what stars share, and neither their noise nor their signal.</summary>
public sealed class DetrendAccuracyTests
{
    private readonly MLContext ml = new(seed: 1);

    [Test]
    public void FortyStarsOfWhiteNoiseKeepTheirScatter([Values(20, 100)] int visits, [Range(1, 4)] int seed)
    {
        var field = new SyntheticField
        {
            Stars = 40,
            Visits = visits,
            Seed = seed,
        };
        List<FieldCurve> stars = field.Generate();

        double[] ratios = [.. Detrend(stars).Zip(stars, HazyField.OverWhiteNoise)];

        TestContext.Out.WriteLine($"Scatter after over before: {ratios.Min():F4} to {ratios.Max():F4}");
        Assert.That(ratios, Is.All.EqualTo(1).Within(0.01));
    }

    [Test]
    [Long]
    public void TheBrightStarsOfASimulatedSurveyEndAtTheirWhiteNoise()
    {
        using var folder = new TempFolder();
        var simulation = new SimulationOptions
        {
            Objects = 2500,
            Epochs = 60,
            Systematics = 1,
        };
        ml.Data.SimulateSurvey(folder["survey"], simulation);
        IDataView curves = ml.Data.LoadLightCurves(folder["survey"]);

        IDataView detrended = ml.Transforms.Detrend().Fit(curves).Transform(curves);

        IDataView brightRows = ml.Data.FilterRowsByColumn(detrended, LightCurveColumns.Magnitude, upperBound: 19);
        SimulatedCurve[] bright = [.. ml.Data.CreateEnumerable<SimulatedCurve>(brightRows, reuseRowObject: false)];
        using IDisposable all = Assert.EnterMultipleScope();
        Assert.That(bright.Select(curve => curve.Band).Distinct(), Has.Exactly(6).Items);
        foreach (IGrouping<string, SimulatedCurve> group in bright.GroupBy(curve => curve.Band))
        {
            double before = group.Average(curve => curve.OverWhiteNoise(curve.Flux));
            double after = group.Average(curve => curve.OverWhiteNoise(curve.DetrendedFlux));
            double blends = group
                .Where(curve => curve.TrueBlend > 0)
                .Average(curve => curve.OverWhiteNoise(curve.DetrendedFlux));
            TestContext.Out.WriteLine($"{group.Key}: {before:F3} before, {after:F3} after, blends alone {blends:F3}");
            Assert.That(before, Is.GreaterThan(1.1), group.Key);
            Assert.That(after, Is.InRange(0.95, 1.1), group.Key);
        }
    }

    [Test]
    public void AVariableKeepsItsSignalAndGivesNoneToItsNeighbours(
        [Values("sinusoid", "transient")] string kind,
        [Values(40, 300)] int stars
    )
    {
        var field = new SyntheticField { Stars = stars, Visits = 60 };
        List<FieldCurve> curves = HazyField.Of(field);
        float[][] quiet = Detrend(curves);

        // The brightest star has the most weight in each visit, and so could do the most harm.
        FieldCurve variable = curves.MinBy(curve => curve.TrueMagnitude)!;
        double[] signal = [.. Enumerable.Range(0, field.Visits).Select(night => Signal(kind, night))];
        for (int i = 0; i < signal.Length; i++)
            variable.Flux[i] *= (float)(1 + signal[i]);
        float[][] disturbed = Detrend(curves);

        double[] shares = [.. quiet.Zip(disturbed, (before, after) => ShareOf(signal, before, after))];
        double kept = shares[curves.IndexOf(variable)];
        double leaked = shares.Where((_, star) => curves[star] != variable).Max(Math.Abs);
        TestContext.Out.WriteLine($"Kept {kept:F4} of the signal, and leaked at most {leaked:F5}");
        Assert.That(kept, Is.EqualTo(1).Within(0.05));

        // A plain weighted mean of the stars would leak several percent.
        Assert.That(leaked, Is.LessThan(0.005));
    }

    /// <summary>The relative change of flux on a night.</summary>
    private static double Signal(string kind, int night)
    {
        if (kind == "sinusoid")
            return 0.3 * Math.Sin(0.7 * night);
        return night < 40 ? 0 : Math.Exp((40 - night) / 4.0);
    }

    /// <summary>The least-squares slope of a star's relative change against the signal.</summary>
    private static double ShareOf(double[] signal, float[] before, float[] after)
    {
        double level = before.Average();
        double mean = signal.Average();
        double covariance = signal.Select((value, i) => (value - mean) * (after[i] - before[i]) / level).Sum();
        return covariance / signal.Sum(value => (value - mean) * (value - mean));
    }

    private float[][] Detrend(List<FieldCurve> stars)
    {
        IDataView curves = ml.Data.LoadFromEnumerable(stars);
        return ml.Transforms.Detrend().Fit(curves).Detrended(curves);
    }

    private sealed class SimulatedCurve
    {
        public string Band { get; set; } = "";

        public float[] Flux { get; set; } = [];

        public float[] DetrendedFlux { get; set; } = [];

        [ColumnName("trueTrend")]
        public float[] TrueTrend { get; set; } = [];

        [ColumnName("trueBlend")]
        public float TrueBlend { get; set; }

        public double OverWhiteNoise(float[] values) =>
            HazyField.StandardDeviation(values)
            / HazyField.StandardDeviation(Flux.Zip(TrueTrend, (flux, trend) => flux - trend));
    }
}

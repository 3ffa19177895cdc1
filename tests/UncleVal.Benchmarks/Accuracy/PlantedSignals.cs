using MathNet.Numerics.Distributions;
using Microsoft.ML;
using static UncleVal.Benchmarks.Accuracy.Figure;

namespace UncleVal.Benchmarks.Accuracy;

/// <summary>Signals that a search can mistake for the noise, planted in a plain simulated field.</summary>
internal static class PlantedSignals
{
    private const int Epochs = 50;

    /// <summary>A tenth of the stars drift by 2–5 errors from their first measurement to their last.</summary>
    public static Figure Drifts(int objects)
    {
        RealCurve[] curves = Field(objects, Epochs, seed: 1);
        var random = new Random(1);
        RealCurve[] planted = Array.FindAll(curves, curve => curve.ObjectId % 10 == 0);
        foreach (RealCurve curve in planted)
        {
            double size = double.CopySign(2 + (3 * random.NextDouble()), random.NextDouble() - 0.5);
            Add(curve, i => size * ((i / (Epochs - 1.0)) - 0.5));
        }
        return Listed("a tenth of the stars drift", curves, planted);
    }

    /// <summary>Every star of the second brightest tenth is a sinusoid of 3–6 errors.</summary>
    public static Figure WholeRange(int objects)
    {
        RealCurve[] curves = Field(objects, Epochs, seed: 2);
        var random = new Random(2);
        RealCurve[] planted =
        [
            .. curves.OrderByDescending(curve => curve.Brightness()).Skip(objects / 10).Take(objects / 10),
        ];
        foreach (RealCurve curve in planted)
        {
            double size = 3 + (3 * random.NextDouble());
            double[] wave = Signals.Draw(Signal.Sinusoid, curve.Mjd, random);
            Add(curve, i => size * wave[i]);
        }
        return Listed("a whole range of brightness varies", curves, planted);
    }

    /// <summary>One bright star in ten has four lone points that are 30 errors deep.</summary>
    public static Figure LoneDips(int objects)
    {
        RealCurve[] curves = Field(objects, Epochs, seed: 3);
        RealCurve[] planted = Array.FindAll(curves, curve =>
            curve.ObjectId % 10 == 0 && curve.Flux[0] > 40 * curve.FluxErr[0]
        );
        foreach (RealCurve curve in planted)
            Add(curve, i => i % 12 == 7 ? -30 : 0);
        return Listed("four lone dips among 50 points", curves, planted);
    }

    /// <summary>Constant stars with Gaussian noise and right errors, in one band.</summary>
    /// <param name="objects">Their number.</param>
    /// <param name="epochs">The measurements of each.</param>
    /// <param name="seed">Picks the noise.</param>
    /// <param name="perNight">The measurements in a night. A night is every second one.</param>
    /// <param name="nightNoise">The rms of an offset that they share, in errors, which the errors leave out.</param>
    public static RealCurve[] Field(int objects, int epochs, int seed, int perNight = 1, double nightNoise = 0)
    {
        var random = new Random(seed);
        double[] times =
        [
            .. Enumerable
                .Range(0, epochs)
                .Select(i => 60_000 + (2 * (i / perNight)) + (0.3 * ((i % perNight) + random.NextDouble()) / perNight)),
        ];
        long[] visits = [.. Enumerable.Range(1, epochs).Select(visit => (long)visit)];
        RealCurve Star(int id)
        {
            double mean = 5000 * Math.Pow(100, random.NextDouble());
            float error = (float)double.Hypot(300, 0.005 * mean);
            double[] nights = [.. Normal.Samples(random, 0, nightNoise).Take(epochs)];
            return new RealCurve
            {
                ObjectId = id,
                Band = "r",
                Flux =
                [
                    .. times.Select((_, i) => (float)(mean + (error * Normal.Sample(random, nights[i / perNight], 1)))),
                ],
                FluxErr = [.. Enumerable.Repeat(error, epochs)],
                Mjd = times,
                Visit = visits,
                Ra = 150 + random.NextDouble(),
                Dec = random.NextDouble(),
            };
        }
        return [.. Enumerable.Range(1, objects).Select(Star)];
    }

    /// <summary>Adds so many errors to each measurement.</summary>
    public static void Add(RealCurve curve, Func<int, double> errorsAt)
    {
        for (int i = 0; i < curve.Flux.Length; i++)
            curve.Flux[i] += (float)(errorsAt(i) * curve.FluxErr[i]);
    }

    private static Figure Listed(string name, RealCurve[] curves, RealCurve[] planted)
    {
        var ml = new MLContext(seed: 1);
        HashSet<string> ids = [.. planted.Select(curve => $"{curve.ObjectId}")];
        VariableTable table = ml.FindVariables(PlantedField.ViewOf(ml, curves));
        double share = table.Objects.Where(row => ids.Contains(row.ObjectId)).Average(row => row.IsVariable ? 1 : 0);
        return new(name, $"listed, of {planted.Length}", share, AtLeast(0.9));
    }
}

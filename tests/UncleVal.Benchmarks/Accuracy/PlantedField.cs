using MathNet.Numerics.Distributions;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace UncleVal.Benchmarks.Accuracy;

/// <summary>
/// A simulated field of one band with awkward noise: Student's t, outliers, errors that are too small, and a zero
/// point, a gradient and a sky offset in each visit. Every twentieth star varies, most of them barely.
/// </summary>
internal sealed class PlantedField(int objects, int epochs, int seed)
{
    private const double DegreesOfFreedom = 5;
    private const double OutlierShare = 0.005;
    private const double OutlierSize = 6;

    /// <summary>The noise of the sky, in nJy.</summary>
    private const double SkyNoise = 300;

    public static bool Varies(long objectId) => objectId % 20 == 0;

    public static IDataView ViewOf(MLContext ml, IEnumerable<RealCurve> curves)
    {
        string[] columns = ["ObjectId", "Band", "Flux", "FluxErr", "Mjd", "Visit", "Ra", "Dec"];
        var definition = SchemaDefinition.Create(typeof(RealCurve));
        definition.RemoveAll(column => !columns.Contains(column.ColumnName));
        return ml.Data.LoadFromEnumerable(curves, definition);
    }

    public RealCurve[] Generate()
    {
        var random = new Random(seed);
        double[] Draw(double spread) => [.. Normal.Samples(random, 0, spread).Take(epochs)];
        double[] zeroPoints = Draw(0.015);
        double[] gradients = Draw(0.01);
        double[] skyOffsets = Draw(0.4 * SkyNoise);
        double[] times = [.. Enumerable.Range(0, epochs).Select(visit => 60_000 + (2 * visit) + random.NextDouble())];
        long[] visits = [.. Enumerable.Range(1, epochs).Select(visit => (long)visit)];

        RealCurve Star(int id)
        {
            double mean = 5000 * Math.Pow(100, random.NextDouble());
            double across = random.NextDouble() - 0.5;
            double reported = double.Hypot(SkyNoise, 0.003 * mean);
            double error = double.Hypot(1.3 * reported, 0.004 * mean);
            double height = Varies(id) ? error * Math.Pow(10, random.NextDouble()) : 0;
            double[] signal = Signals.Draw(Signal.Sinusoid, times, random);
            float[] flux = new float[epochs];
            for (int i = 0; i < epochs; i++)
            {
                double shared = (mean * (zeroPoints[i] + (gradients[i] * across))) + skyOffsets[i];
                flux[i] = (float)(mean + shared + (height * signal[i]) + (error * Noise(random)));
            }
            return new RealCurve
            {
                ObjectId = id,
                Band = "r",
                Flux = flux,
                FluxErr = [.. Enumerable.Repeat((float)reported, epochs)],
                Mjd = times,
                Visit = visits,
                Ra = 150 + (0.2 * across),
                Dec = 0.2 * random.NextDouble(),
            };
        }

        return [.. Enumerable.Range(1, objects).Select(Star)];
    }

    private static double Noise(Random random)
    {
        double noise = StudentT.Sample(random, 0, 1, DegreesOfFreedom);
        bool isOutlier = random.NextDouble() < OutlierShare;
        return isOutlier ? noise + double.CopySign(OutlierSize, random.NextDouble() - 0.5) : noise;
    }
}

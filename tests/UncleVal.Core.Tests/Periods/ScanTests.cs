using System.Numerics;
using System.Text.Json;
using UncleVal.Periods;

namespace UncleVal.Core.Tests.Periods;

public class ScanTests
{
    [TestCase(7)]
    [TestCase(300)]
    [TestCase(9000)]
    public void TheFastSumsAreThePlainOnes(int count)
    {
        var random = new Random(count);
        double[] positions = [.. Enumerable.Range(0, count).Select(_ => (random.NextDouble() - 0.5) * 0.4)];
        double[] coefficients = [.. positions.Select(_ => (random.NextDouble() - 0.3) / count)];
        using var sums = new FourierSums(positions, coefficients);
        for (int block = 0; block < 20; block++)
        {
            sums.Advance();
            foreach (int index in (int[])[0, random.Next(sums.BlockLength), sums.BlockLength - 1])
            {
                int lane = random.Next(Vector<float>.Count);
                long k = ((((long)block * sums.BlockLength) + index) * Vector<float>.Count) + lane;
                Complex plain = positions
                    .Zip(coefficients, (x, c) => Complex.FromPolarCoordinates(c, Math.Tau * k * x))
                    .Aggregate(Complex.Add);
                var fast = new Complex(sums[index].Re[lane], sums[index].Im[lane]);
                Assert.That((fast - plain).Magnitude, Is.LessThan(5e-5 * coefficients.Sum(Math.Abs)));
            }
        }
    }

    /// <summary>The values are from astropy 8.0's LombScargle, by its exact method.</summary>
    [Test]
    public void ThePowerIsAstropys()
    {
        JsonElement curve = Expected.Cases("lomb-scargle")[0];
        double[] weights = [.. curve.Numbers("errors").Select(error => 1 / (error * error))];
        float[] power = new float[48_001];

        LombScargle.Scan(curve.Numbers("times"), curve.Numbers("values"), weights, curve.Number("step"), power);

        double[] ours = [.. curve.Numbers("places").Select(place => (double)power[(int)place])];
        Assert.That(ours, Is.EqualTo(curve.Numbers("power")).Within(5e-4));
    }

    /// <summary>The values are from astropy 8.0's light_travel_time, for Cerro Pachón, from 1979 to 2035.</summary>
    [Test]
    public void BarycentricTimesAreAstropysToATenthOfASecond()
    {
        JsonElement[] cases = Expected.Cases("barycentre");
        double[] ours =
        [
            .. cases.Select(one => 86_400 * Barycentre.Delay(one.Number("mjd"), one.Number("ra"), one.Number("dec"))),
        ];
        Assert.That(ours, Is.EqualTo(cases.Select(one => one.Number("seconds")).ToArray()).Within(0.1));
    }

    [TestCase(2, 4, "half")]
    [TestCase(2, 1, "double")]
    [TestCase(1.7, 2.70274, "day alias")]
    [TestCase(0.3, 0.7, "day alias")]
    [TestCase(2.8, 3.3, "day alias")]
    [TestCase(1.7, 1.70274, "year alias")]
    [TestCase(1.7, 1.73386, "month alias")]
    [TestCase(1.7, 1.91, "unrelated")]
    public void ARunnerUpIsRelatedToTheChosenFrequency(double chosen, double other, string relation) =>
        Assert.That(Aliases.Relation(chosen, other, span: 2000), Is.EqualTo(relation));
}

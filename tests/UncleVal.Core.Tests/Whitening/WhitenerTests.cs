using UncleVal.Whitening;

namespace UncleVal.Core.Tests.Whitening;

public class WhitenerTests
{
    [Test]
    public void MatchesIndependentValues()
    {
        foreach (var curve in Expected.Cases("whitening"))
        {
            double[] flux = curve.Numbers("flux");
            double[] z = new double[flux.Length - 1];
            Whitener.Whiten<double>(flux, curve.Numbers("err"), z);
            Assert.That(z, Is.EqualTo(curve.Numbers("z")).Within(1e-8));
        }
    }
}

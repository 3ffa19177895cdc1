using UncleVal.Fitting;
using UncleVal.Models;

namespace UncleVal.Core.Tests.Fitting;

[TestFixture(true)]
[TestFixture(false)]
public class LinearTermTests(bool hasFloor)
{
    private static readonly CurveSet Curves = new SyntheticField { Stars = 30, Bands = ["g", "r"] }.Set();
    private static readonly Model Unit = Curves.UnitModel();

    private readonly LinearTerm term = Terms.Random(Unit.Spec, hasFloor);

    [Test]
    public void AModelGivesBackTheTermThatItWasGiven()
    {
        LinearTerm again = LinearTerm.Of(term.ApplyTo(Unit));
        Assert.That(again.Coefficients, Is.EquivalentTo(term.Coefficients));
        Assert.That(again.With(term.Coefficients).Values, Is.EqualTo(term.Values).Within(1e-7));
        Assert.That(again.HasFloor, Is.EqualTo(hasFloor));
    }

    [Test]
    public void ApplyingATermReplacesTheOldOneInACopy()
    {
        Model original = term.ApplyTo(Unit);
        float[] before = U(original);
        Assert.That(U(LinearTerm.Unity.ApplyTo(original)), Is.All.EqualTo(1));
        Assert.That(U(original), Is.EqualTo(before).And.None.EqualTo(1));
    }

    [Test]
    public void TheFitAndTheModelComputeTheSameU([Values] bool hasNetwork)
    {
        var model = new Model(Unit.Spec with { HiddenSizes = hasNetwork ? [4] : [] }, new ParameterSet(seed: 1));
        model.Parameters.Assign([.. model.Parameters.Flatten().Select(weight => weight + 0.1f)]);
        float[] u = new float[Curves.Measurements];
        new LinearDesign(model, Curves).Evaluate(term, .., u, new float[u.Length], new float[u.Length]);
        Assert.That(u, Is.EqualTo(U(term.ApplyTo(model))).Within(0.001).Percent);
    }

    [Test]
    public void AProductOfTermsMultipliesU()
    {
        LinearTerm change = Terms.Random(Unit.Spec, hasFloor: false, seed: 2);
        float[] expected = [.. U(term.ApplyTo(Unit)).Zip(U(change.ApplyTo(Unit)), (a, b) => a * b)];
        Assert.That(U(term.Times(change).ApplyTo(Unit)), Is.EqualTo(expected).Within(0.001).Percent);
    }

    private static float[] U(Model model) => Curves.Evaluate(model.Formula.U)[0];
}

using MathNet.Numerics.LinearAlgebra;
using UncleVal.Core.Tests.Algebra;
using UncleVal.Core.Tests.Statistics;
using UncleVal.Visits;

namespace UncleVal.Core.Tests.Visits;

public class NormalEquationsTests
{
    [Test]
    public void TheSumsOfAnyTermsAreTheDenseOnes([Values(1, 3, 4, 9)] int termCount)
    {
        var regression = new VisitRegression(visits: 2, images: 1, new double[termCount], new double[termCount]);
        int[] terms = [.. Enumerable.Range(0, termCount).Where(term => term != 1)];
        VisitRegression.Row[] rows = [.. regression.Rows.Where(row => row.Slot == 2)];
        Matrix<double> design = CreateMatrix.Dense(rows.Length, terms.Length, (i, k) => rows[i].Basis[terms[k]]);
        Vector<double> values = CreateVector.Dense(rows.Length, i => rows[i].Value);

        var sums = regression.Equations().Of(slot: 2, terms);
        Dense.AreEqual(sums.Information, design.TransposeThisAndMultiply(design));
        Assert.That(sums.Linear, Is.EqualTo(design.TransposeThisAndMultiply(values).ToArray()));
    }

    [Test]
    public void NoBitDependsOnTheOrderOrOnTheThreads()
    {
        var random = new Random(1);
        float[][] rows = [.. Enumerable.Range(0, 20_000).Select(i => random.Normals(4, width: Math.Pow(3, i % 7)))];
        double[] inOrder = Sums(equations => Array.ForEach(rows, row => equations.Add([0], row)));
        random.Shuffle(rows);
        Assert.That(Sums(equations => Parallel.ForEach(rows, row => equations.Add([0], row))), Is.EqualTo(inOrder));
    }

    [Test]
    public void UnknownSlotsAndValuesThatAreNotFiniteAreSkipped()
    {
        float[] good = [1, 2, 3, 4];
        float[] rows = [.. good, .. good, 1, float.NaN, 1, 1, 1, 1, 1, float.PositiveInfinity];
        Assert.That(
            Sums(equations => equations.Add([0, VisitIndex.Unknown, 0, 0], rows)),
            Is.EqualTo(new double[] { 1, 2, 3, 4, 8, 12 })
        );
    }

    /// <summary>The first row of Σφφᵀ, and Σφy, for one slot of three terms.</summary>
    private static double[] Sums(Action<NormalEquations> add)
    {
        var equations = new NormalEquations(slotCount: 1, termCount: 3);
        add(equations);
        equations.Finish(cluster: null);
        var sums = equations.Of(slot: 0, [0, 1, 2]);
        return [.. sums.Information.Row(0), .. sums.Linear];
    }
}

using MathNet.Numerics.LinearAlgebra;
using UncleVal.Visits;

namespace UncleVal.Core.Tests.Visits;

/// <summary>Measurements y = φᵀβ + unit noise, where an image's β is that of its visit plus a departure.</summary>
internal sealed class VisitRegression
{
    /// <param name="visits">The number of visits.</param>
    /// <param name="images">The number of images of each.</param>
    /// <param name="visitSpreads">The standard deviation of each term among visits.</param>
    /// <param name="imageSpreads">The same for the departures.</param>
    public VisitRegression(int visits, int images, double[] visitSpreads, double[] imageSpreads)
    {
        const int StarsPerSlot = 30;
        TermCount = visitSpreads.Length;
        Index = new VisitIndex(
            new VisitMatching(ById: true, VisitParts.Detector, TimeTolerance: 0),
            ["r"],
            [.. Enumerable.Range(0, visits).Select(id => default(Visit) with { Id = id, ImageCount = images })],
            [.. Enumerable.Range(0, visits * images).Select(image => new VisitImage(image % images, 0, 0))]
        );

        var random = new Random(1);
        Vector<double> Draw(double[] spreads) =>
            CreateVector.Dense(TermCount, term => spreads[term] * SyntheticSurvey.Normal(random));
        double[] ones = [.. Enumerable.Repeat(1.0, TermCount)];
        for (int visit = 0; visit < visits; visit++)
        {
            Vector<double> ofVisit = Draw(visitSpreads);
            for (int k = 0; k <= images; k++)
            {
                Vector<double> truth = k == 0 ? ofVisit : ofVisit + Draw(imageSpreads);
                for (int star = 0; star < StarsPerSlot; star++)
                {
                    Vector<double> basis = (Draw(ones) + 0.5).Map(Rounded);
                    double value = Rounded((basis * truth) + SyntheticSurvey.Normal(random));
                    Rows.Add(new Row(Index.SlotOf(visit) + k, basis, value));
                }
            }
        }
    }

    public int TermCount { get; }

    public VisitIndex Index { get; }

    public List<Row> Rows { get; } = [];

    public NormalEquations Equations()
    {
        var equations = new NormalEquations(Index.SlotCount, TermCount);
        Parallel.ForEach(Rows, row =>
        {
            float[] values = new float[equations.RowLength];
            foreach ((int k, double value) in row.Basis.Append(row.Value).Index())
                values[k] = (float)value;
            equations.Add([row.Slot], values);
        });
        equations.Finish(cluster: null);
        return equations;
    }

    /// <summary>The equations keep multiples of 1/64, so with these values they can be compared exactly.</summary>
    private static double Rounded(double value) => Math.Round(64 * value) / 64;

    public sealed record Row(int Slot, Vector<double> Basis, double Value);
}

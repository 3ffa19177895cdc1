using System.Numerics.Tensors;
using UncleVal.Algebra;
using UncleVal.Models;
using UncleVal.Photometry;

namespace UncleVal.Fitting;

/// <summary>
/// The Fisher information of the noise law's coefficients. It only steers the fit, so it is taken from a weighted
/// sample of the curves.
/// </summary>
internal sealed class LawInformation
{
    /// <summary>
    /// The curves are thinned to about this many measurements in all, but each keeps enough to show how its features
    /// vary.
    /// </summary>
    private const int Budget = 60_000;
    private const int MinMeasurementsPerCurve = 12;

    /// <summary>
    /// A rare band, or the few bright curves, may carry all that is known of a coefficient. So each band has this many
    /// places for each factor of 10 in signal-to-noise ratio.
    /// </summary>
    private const int CurvesPerStratum = 400;

    private readonly LinearDesign sample;

    /// <summary>
    /// For each curve of the sample: its number, its whole length, and how many curves it stands for.
    /// </summary>
    private readonly (int Number, int Length, float Represents)[] sampled;

    public LawInformation(Model model, IReadOnlyList<LightCurve> curves)
    {
        (string, int) StratumOf(int c) =>
            (curves[c].Band, (int)Math.Log10(float.MaxNumber(1, curves[c].ScienceFlux[0] / curves[c].FluxErr[0])));
        IEnumerable<(int, int, float)> Choose(int[] stratum)
        {
            int[] chosen = [.. stratum.OrderBy(c => curves[c].Id.Fingerprint).Take(CurvesPerStratum)];
            return chosen.Select(c => (c, curves[c].Count, (float)stratum.Length / chosen.Length));
        }

        sampled = [.. Enumerable.Range(0, curves.Count).GroupBy(StratumOf).SelectMany(stratum => Choose([.. stratum]))];
        int longest = Math.Max(MinMeasurementsPerCurve, Budget / Math.Max(1, sampled.Length));
        LightCurve[] thinned = Array.ConvertAll(sampled, own => CurveSample.Thinned(curves[own.Number], longest));
        sample = new LinearDesign(model, new CurveSet(thinned, model.Spec.Bands, StandIn.Partner));
    }

    public Matrix Of(LinearTerm term, Votes votes)
    {
        var blocks = new Matrix[sample.Curves.Blocks.Count];
        Parallel.For(0, blocks.Length, b => blocks[b] = Products(Derivatives(term, votes, sample.Curves.Blocks[b])));
        var total = new Matrix(term.Values.Length);
        foreach (Matrix block in blocks)
            total.Add(block);
        return total;
    }

    private static Matrix Products(float[][] columns)
    {
        var products = new Matrix(columns.Length);
        for (int row = 0; row < columns.Length; row++)
        {
            for (int column = 0; column <= row; column++)
                products.SetSymmetric(row, column, TensorPrimitives.Dot<float>(columns[row], columns[column]));
        }
        return products;
    }

    /// <summary>
    /// The derivatives of ln u, times the root of their information. A curve's mean derivative has that of the star,
    /// and the departures from it have that of its measurements.
    /// </summary>
    private float[][] Derivatives(LinearTerm term, Votes votes, Range block)
    {
        CurveSet curves = sample.Curves;
        Range range = curves.RangeOf(block);
        (int start, int count) = range.GetOffsetAndLength(curves.Measurements);
        float[] scaleShare = new float[count];
        float[] floorShare = new float[count];
        float[] scratch = new float[count];
        sample.Evaluate(term, range, scaleShare, floorShare, scratch);
        TensorPrimitives.Subtract(1, floorShare, scaleShare);

        float[][] columns = Array.ConvertAll(term.Coefficients, _ => new float[count]);
        foreach ((Coefficient coefficient, float[] column) in term.Coefficients.Zip(columns))
        {
            TensorPrimitives.Multiply(
                sample.Column(coefficient, range, scratch),
                coefficient.OfFloor ? floorShare : scaleShare,
                column
            );
        }

        for (int c = block.Start.Value; c < block.End.Value; c++)
        {
            (int number, int length, float represents) = sampled[c];
            int kept = curves.Curves[c].Count;
            float ofStar = MathF.Sqrt(represents * votes.StarInformation[number] / kept);
            float information = Votes.ShareThatCounts(length) * votes.Noise.Information * (length - 1);
            float ofMeasurement = ofStar > 0 ? MathF.Sqrt(represents * information / (kept - 1)) : 0;
            foreach (float[] column in columns)
            {
                Span<float> own = column.AsSpan(curves.Offsets[c] - start, kept);
                float mean = 0;
                foreach (float value in own)
                    mean += value / kept;
                foreach (ref float value in own)
                    value = (ofMeasurement * (value - mean)) + (ofStar * mean);
            }
        }
        return columns;
    }
}

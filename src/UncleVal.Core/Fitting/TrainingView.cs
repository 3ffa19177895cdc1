using System.Numerics.Tensors;
using UncleVal.Photometry;
using UncleVal.Statistics;

namespace UncleVal.Fitting;

/// <summary>What stands in for a measurement's own flux in training.</summary>
internal enum StandIn
{
    /// <summary>Its curve's median.</summary>
    Median,

    /// <summary>
    /// The measurement half a curve away. The model then meets the same fluxes and errors, with the same noise, as it
    /// will in scoring.
    /// </summary>
    Partner,
}

/// <summary>
/// The fluxes and errors that a model is shown in training. Shown a measurement's own flux, it could read the residual
/// off its input, and would learn to hide real signal. A magnitude catalog computes the error from that flux, so the
/// error comes from the stand-in too, as far as it follows the flux.
/// </summary>
internal sealed class TrainingView(IReadOnlyList<LightCurve> curves, StandIn standIn)
{
    /// <summary>In a shorter curve any one point says much of the others' residuals, so the median stands in.</summary>
    private const int MinLength = 5;

    /// <summary>The curves of a band from which it is judged how far the errors follow the flux.</summary>
    private const int MaxExamined = 2000;

    /// <summary>
    /// How much of the variance of a typical curve's errors a line in its fluxes explains: near 1 where the error is a
    /// function of the flux, and 0 where it comes from the sky and the seeing.
    /// </summary>
    public static double ShareExplainedByFlux(IReadOnlyList<LightCurve> curves)
    {
        int stride = 1 + (curves.Count / MaxExamined);
        IEnumerable<LightCurve> examined = curves.Where((curve, c) => c % stride == 0 && curve.Count >= MinLength);
        float[] shares = [.. examined.Select(AdjustedRSquared).Where(float.IsFinite)];
        return shares.Length == 0 ? 0 : Math.Clamp(Median.Of(shares), 0, 1);
    }

    /// <summary>A flux column, curve after curve.</summary>
    public float[] Fluxes(string column) => ForEachCurve((curve, shown) => WriteStandIns(curve.Values(column), shown));

    /// <summary>The errors, curve after curve.</summary>
    public float[] Errors()
    {
        Dictionary<string, float> ownWeights = curves
            .GroupBy(curve => curve.Band)
            .ToDictionary(band => band.Key, band => (float)Math.Pow(1 - ShareExplainedByFlux([.. band]), 2));
        return ForEachCurve(
            (curve, shown) =>
            {
                float ownWeight = ownWeights[curve.Band];
                if (ownWeight == 1)
                {
                    curve.FluxErr.CopyTo(shown);
                    return;
                }
                WriteStandIns(curve.FluxErr, shown);
                for (int i = 0; i < shown.Length; i++)
                    shown[i] *= MathF.Pow(curve.FluxErr[i] / shown[i], ownWeight);
            }
        );
    }

    private static float AdjustedRSquared(LightCurve curve)
    {
        double correlation = TensorPrimitives.CosineSimilarity<double>(Centred(curve.Flux), Centred(curve.FluxErr));
        return (float)(1 - ((1 - (correlation * correlation)) * (curve.Count - 1) / (curve.Count - 2)));
    }

    private static double[] Centred(ReadOnlySpan<float> values)
    {
        double[] centred = Array.ConvertAll(values.ToArray(), value => (double)value);
        TensorPrimitives.Subtract(centred, centred.Average(), centred);
        return centred;
    }

    private void WriteStandIns(ReadOnlySpan<float> own, Span<float> shown)
    {
        if (standIn == StandIn.Median || own.Length < MinLength)
        {
            shown.Fill(LightCurve.Centre(own));
            return;
        }
        int half = own.Length / 2;
        own[half..].CopyTo(shown);
        own[..half].CopyTo(shown[^half..]);
    }

    private float[] ForEachCurve(Action<LightCurve, Span<float>> write)
    {
        float[] values = GC.AllocateUninitializedArray<float>(curves.Sum(curve => curve.Count));
        int start = 0;
        foreach (LightCurve curve in curves)
        {
            write(curve, values.AsSpan(start, curve.Count));
            start += curve.Count;
        }
        return values;
    }
}

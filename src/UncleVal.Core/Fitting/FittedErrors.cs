using System.Buffers;
using System.Numerics.Tensors;
using UncleVal.Models;
using UncleVal.Photometry;
using UncleVal.Visits;

namespace UncleVal.Fitting;

/// <summary>
/// A model with its visit scales: all that scoring computes u from. Any number of threads may use it.
/// </summary>
internal sealed class FittedErrors(Model model, VisitScales? visits = null)
{
    private readonly Lazy<CompiledModel> compiled = new(() => new CompiledModel(model) { VisitScales = visits });

    public Model Model => model;

    public VisitScales? Visits => visits;

    public CompiledModel Compiled => compiled.Value;

    /// <summary>Writes a curve's corrected errors, exactly as scoring gives them.</summary>
    public void Sigma(LightCurve curve, Span<float> sigma)
    {
        Compiled.Evaluate(curve, sigma, Compiled.ShiftsFlux ? new float[curve.Count] : []);
        ApplyVisitScales(curve, sigma);
        TensorPrimitives.Multiply(sigma, curve.FluxErr, sigma);
    }

    public float[] Sigma(LightCurve curve)
    {
        float[] sigma = new float[curve.Count];
        Sigma(curve, sigma);
        return sigma;
    }

    /// <summary>The scale of each measurement's visit, which is 1 where the visit is unknown.</summary>
    public float[] VisitScalesOf(LightCurve curve)
    {
        float[] scales = new float[curve.Count];
        Array.Fill(scales, 1);
        ApplyVisitScales(curve, scales);
        return scales;
    }

    private void ApplyVisitScales(LightCurve curve, Span<float> u)
    {
        if (visits is null)
            return;
        int[] rented = ArrayPool<int>.Shared.Rent(curve.Count);
        Span<int> slots = rented.AsSpan(0, curve.Count);
        visits.Index.Find(curve, slots);
        visits.Apply(slots, curve.ScienceFlux, curve.FluxErr, u);
        ArrayPool<int>.Shared.Return(rented);
    }
}

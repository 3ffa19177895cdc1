using System.Buffers;
using UncleVal.Photometry;

namespace UncleVal.Visits;

/// <summary>
/// A factor on u for each visit and image: exp(a + b·brightness). Faint stars follow a visit's depth and bright ones
/// its flatness, so the factor has a slope with brightness where the catalog calls for one.
/// </summary>
internal sealed class VisitScales(VisitIndex index, VisitTerms terms, ImageKind image) : IVisitScales
{
    /// <summary>The terms a and b.</summary>
    public const int Level = 0;

    public const int Slope = 1;

    public const int TermCount = 2;

    /// <summary>
    /// The signal-to-noise ratio at which the brightness is ½. A 10σ flare then stays near the faint end.
    /// </summary>
    private const float HalfBrightSignal = 20;

    /// <summary>No visit is taken to be more than twenty times better or worse than the others.</summary>
    private const float MaxLogScale = 3;

    private readonly float[] levels = Column(index, terms, Level);
    private readonly float[] slopes = Column(index, terms, Slope);

    public VisitIndex Index => index;

    public VisitTerms Terms => terms;

    public IReadOnlyList<string> Columns { get; } = index.Matching.Columns;

    /// <summary>The column whose flux gives the brightness.</summary>
    private string BrightnessColumn =>
        image == ImageKind.Direct ? LightCurveColumns.Flux : LightCurveColumns.ScienceFlux;

    /// <summary>From 0 for a star that is not detected to 1 for a bright one.</summary>
    public static float Brightness(float scienceFlux, float error)
    {
        float signal = scienceFlux / error;
        return signal > 0 ? 1 / (1 + (HalfBrightSignal * HalfBrightSignal / (signal * signal))) : 0;
    }

    public float LogScale(int slot, float brightness) =>
        slot == VisitIndex.Unknown
            ? 0
            : Math.Clamp(levels[slot] + (slopes[slot] * brightness), -MaxLogScale, MaxLogScale);

    public int Apply(IMeasurements measurements, ExposureKeys keys, Span<float> u)
    {
        int[] rented = ArrayPool<int>.Shared.Rent(u.Length);
        Span<int> slots = rented.AsSpan(0, u.Length);
        index.Find(measurements, keys, slots);
        int unknown = Apply(
            slots,
            measurements.Values(BrightnessColumn),
            measurements.Values(LightCurveColumns.FluxErr),
            u
        );
        ArrayPool<int>.Shared.Return(rented);
        return unknown;
    }

    /// <summary>The same for measurements whose slots are known.</summary>
    public int Apply(ReadOnlySpan<int> slots, ReadOnlySpan<float> scienceFlux, ReadOnlySpan<float> error, Span<float> u)
    {
        int unknown = 0;
        for (int i = 0; i < slots.Length; i++)
        {
            if (slots[i] != VisitIndex.Unknown)
                u[i] *= MathF.Exp(LogScale(slots[i], Brightness(scienceFlux[i], error[i])));
            else if (float.IsFinite(u[i]))
                unknown++;
        }
        return unknown;
    }

    private static float[] Column(VisitIndex index, VisitTerms terms, int term) =>
        [.. Enumerable.Range(0, index.SlotCount).Select(slot => terms[slot, term])];
}

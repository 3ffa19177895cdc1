using UncleVal.Noise;
using UncleVal.Photometry;

namespace UncleVal.Detrending;

/// <summary>
/// A detrending in which the measurements that Rubin's recommended flags kept out of the fit have no say when it is
/// applied either. They are still corrected.
/// </summary>
internal sealed class FlagAwareModel(DetrendModel inner, IReadOnlyList<string> flags) : ICurveModel
{
    public DetrendModel Inner => inner;

    public IReadOnlyList<string> Flags => flags;

    public IReadOnlyList<string> Columns { get; } = [.. inner.Columns.Union(flags)];

    /// <summary>
    /// Which measurements are usable and have none of the flags. Empty when the curve has no flag set.
    /// </summary>
    public static ReadOnlySpan<bool> Unflagged(LightCurve curve, IReadOnlyList<string> flags, ReadOnlySpan<bool> usable)
    {
        bool[]? unflagged = null;
        foreach (string flag in flags)
        {
            ReadOnlySpan<float> values = curve.IndexOf(flag) is >= 0 and int column ? curve.Column(column) : [];
            if (!values.Contains(1))
                continue;
            unflagged ??= usable.IsEmpty ? [.. Enumerable.Repeat(true, curve.Count)] : usable.ToArray();
            for (int i = 0; i < values.Length; i++)
                unflagged[i] &= values[i] != 1;
        }
        return unflagged ?? usable;
    }

    public bool KnowsWhiteNoise => inner.KnowsWhiteNoise;

    public SlowNoise Apply(LightCurve curve, ReadOnlySpan<bool> usable, Span<DetrendedValue> values) =>
        inner.Apply(curve, Unflagged(curve, flags, usable), values);
}

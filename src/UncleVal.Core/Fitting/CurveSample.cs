using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using UncleVal.Photometry;
using UncleVal.Splits;

namespace UncleVal.Fitting;

/// <summary>
/// A bounded, seeded sample of light curves that keeps the rare ones. Curves are put in strata by band and magnitude,
/// and only the strata that hold more than an equal share of the budget are thinned. Whether a curve is kept depends on
/// a hash of its id and on the strata's final sizes, so the sample does not depend on the order of arrival, on threads
/// or on ranks. A repeated curve is kept once. Any number of threads may offer curves.
/// </summary>
/// <param name="budget">About how many measurements to keep.</param>
/// <param name="seed">
/// Picks the curves. Null is a fixed choice, independent of every seed's, so it can thin a seeded sample again.
/// </param>
/// <param name="longest">
/// A longer curve is thinned to this, evenly, so that the budget buys many stars and not a few.
/// </param>
internal sealed class CurveSample(int budget, int? seed, int longest = CurveSample.DefaultLongest)
{
    /// <summary>Enough measurements to give a curve's scatter to a tenth.</summary>
    private const int DefaultLongest = 64;

    /// <summary>
    /// Stars fainter than this share one stratum, and so do those brighter than <see cref="BrightestStratum"/>.
    /// </summary>
    private const int FaintestStratum = 26;
    private const int BrightestStratum = 10;

    /// <summary>Thinning visits every kept curve, so the sample may first grow by this factor.</summary>
    private const double MaxOvershoot = 1.25;

    /// <summary>
    /// A fit needs stars as well as measurements. So curves that would leave room for fewer stars than this are cheaper
    /// than their length, by up to <see cref="MaxDiscount"/> times.
    /// </summary>
    private const int WantedCurves = 50;
    private const int MaxDiscount = 4;

    private readonly Lock gate = new();
    private readonly Dictionary<(ObjectKey Id, string Band), (LightCurve Curve, int Magnitude)> kept = [];
    private readonly Dictionary<(string Band, int Magnitude), long> seen = [];
    private double level = double.PositiveInfinity;
    private long keptMeasurements;
    private long afterThinning;

    /// <summary>The curves and measurements that repeated a kept curve.</summary>
    public (long Curves, long Measurements) Repeats { get; private set; }

    /// <summary>Whether the budget has left any curve out. It is known once the sample is finished.</summary>
    public bool IsThinned => double.IsFinite(level);

    /// <summary>A sample of curves that are in memory, with the fixed seed.</summary>
    public static List<LightCurve> Thin(IEnumerable<LightCurve> curves, int budget, int longest = DefaultLongest)
    {
        var sample = new CurveSample(budget, seed: null, longest);
        foreach (LightCurve curve in curves)
            sample.Offer(curve);
        return sample.Finish([]);
    }

    /// <summary>Takes a copy of the curve if it is wanted.</summary>
    public void Offer(LightCurve curve) => Offer(curve, readInFull: null);

    /// <summary>The same for a caller to whom reading all of a curve's columns is costly.</summary>
    /// <param name="curve">Its band, length and brightness decide.</param>
    /// <param name="readInFull">Gives the curve to keep in its place.</param>
    public void Offer(LightCurve curve, Func<LightCurve>? readInFull)
    {
        int magnitude = StratumOf(curve);
        double priority = Priority(curve.Id);
        lock (gate)
        {
            ref long size = ref CollectionsMarshal.GetValueRefOrAddDefault(seen, (curve.Band, magnitude), out _);
            size += CostOf(ThinnedCount(curve.Count, longest));
            if (priority * size >= level)
                return;
        }

        LightCurve full = readInFull?.Invoke() ?? curve;
        if (full.Count == 0)
            return;
        LightCurve copy = Thinned(full, longest);
        lock (gate)
        {
            Keep(copy, magnitude);
            if (keptMeasurements > MaxOvershoot * Math.Max(budget, afterThinning))
                Thin();
        }
    }

    /// <summary>
    /// The sample, in order of id and band. With a cluster it is that of all ranks, and the same on each.
    /// </summary>
    public List<LightCurve> Finish(IReadOnlyList<string> columns, Cluster? cluster = null)
    {
        cluster?.Merge(WriteSizes, AddSizes);
        Thin();
        cluster?.Merge(WriteCurves, reader => AddCurves(reader, columns));
        return
        [
            .. kept
                .Values.Select(entry => entry.Curve)
                .OrderBy(curve => curve.Id)
                .ThenBy(curve => curve.Band, StringComparer.Ordinal),
        ];
    }

    /// <summary>
    /// A copy with every k-th measurement, for the least k that leaves no more than <paramref name="longest"/>.
    /// </summary>
    public static LightCurve Thinned(LightCurve curve, int longest)
    {
        LightCurve copy = curve.Copy();
        int stride = Stride(curve.Count, longest);
        if (stride == 1)
            return copy;
        copy.RemoveWhere((_, i) => i % stride != 0);
        return copy.Copy();
    }

    private static int Stride(int count, int longest) => 1 + ((count - 1) / longest);

    private static int ThinnedCount(int count, int longest) => 1 + ((count - 1) / Stride(count, longest));

    private static int StratumOf(LightCurve curve)
    {
        double magnitude = Magnitudes.FromFlux(TensorPrimitives.Sum<float>(curve.ScienceFlux) / curve.Count);
        return double.IsNaN(magnitude)
            ? FaintestStratum
            : (int)Math.Clamp(magnitude, BrightestStratum, FaintestStratum);
    }

    private int CostOf(int count) => Math.Min(count, Math.Max(budget / WantedCurves, count / MaxDiscount));

    /// <summary>Uniform in [0, 1), and independent of the object's split.</summary>
    private double Priority(ObjectKey id)
    {
        uint hash = new ObjectKey(id.Fingerprint).Fingerprint;
        return (seed is { } salt ? new ObjectKey(((long)salt << 32) | hash).Fingerprint : hash) / 4294967296.0;
    }

    private void Keep(LightCurve curve, int magnitude)
    {
        if (kept.TryGetValue((curve.Id, curve.Band), out var earlier))
        {
            int dropped = Math.Min(curve.Count, earlier.Curve.Count);
            Repeats = (Repeats.Curves + 1, Repeats.Measurements + dropped);
            if ((curve.Count, curve.Flux[0]).CompareTo((earlier.Curve.Count, earlier.Curve.Flux[0])) <= 0)
                return;
            keptMeasurements -= CostOf(dropped);
        }
        kept[(curve.Id, curve.Band)] = (curve, magnitude);
        keptMeasurements += CostOf(curve.Count);
    }

    /// <summary>Lowers the level until the strata, each cut off at it, sum to the budget.</summary>
    private void Thin()
    {
        long[] sizes = [.. seen.Values.Order()];
        double left = budget;
        for (int i = 0; i < sizes.Length; left -= sizes[i++])
        {
            if (sizes[i] > left / (sizes.Length - i))
            {
                level = left / (sizes.Length - i);
                break;
            }
        }

        foreach (((ObjectKey id, string band), (LightCurve curve, int magnitude)) in kept)
        {
            if (Priority(id) * seen[(band, magnitude)] >= level && kept.Remove((id, band)))
                keptMeasurements -= CostOf(curve.Count);
        }
        afterThinning = keptMeasurements;
    }

    private void WriteSizes(BinaryWriter writer)
    {
        foreach (((string band, int magnitude), long size) in seen)
        {
            writer.Write(band);
            writer.Write(magnitude);
            writer.Write(size);
        }
    }

    private void AddSizes(BinaryReader reader)
    {
        (string, int) stratum = (reader.ReadString(), reader.ReadInt32());
        seen[stratum] = seen.GetValueOrDefault(stratum) + reader.ReadInt64();
    }

    private void WriteCurves(BinaryWriter writer)
    {
        foreach ((LightCurve curve, int magnitude) in kept.Values)
        {
            curve.Write(writer);
            writer.Write(magnitude);
        }
    }

    private void AddCurves(BinaryReader reader, IReadOnlyList<string> columns) =>
        Keep(LightCurve.Read(reader, columns), reader.ReadInt32());
}

using System.Runtime.CompilerServices;
using UncleVal.LightCurves.Measurements;

namespace UncleVal.LightCurves.Grouping;

/// <summary>A measurement's time, its visit or −1, and its index in the batch. Epochs sort in that order.</summary>
internal readonly record struct Epoch(double Time, long Visit, int Index) : IComparable<Epoch>
{
    public int CompareTo(Epoch other)
    {
        int byTime = Time.CompareTo(other.Time);
        if (byTime != 0)
            return byTime;
        return Visit != other.Visit ? Visit.CompareTo(other.Visit) : Index - other.Index;
    }
}

/// <summary>Finds the measurements that a curve has twice, from overlapping tracts, alerts or downloads.</summary>
internal static class Copies
{
    /// <summary>The most that a time changes, in days, when rounded to two decimals or single precision.</summary>
    public const double MaxRounding = 0.005;

    /// <summary>A Julian Date keeps a time only to this many days.</summary>
    private const double Precision = 1e-8;

    /// <summary>Rounding a magnitude to three decimals moves it by up to this share of an error of 0.01.</summary>
    private const float ValueRounding = 0.05f;

    /// <summary>An object is on very few detectors at once; a longer run means that these are not visits.</summary>
    private const int MaxPerVisit = 8;

    /// <summary>
    /// Moves the first of each set of copies to the front, and returns how many are kept. On one visit a copy has the
    /// same detector or, if the catalog has no detectors, the same values. Without visits it has the same time and
    /// values, but for rounding. In alerts the time is enough, since two histories may measure one image differently.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Remove(MeasurementBatch batch, Span<Epoch> sorted, bool byTime)
    {
        bool trustsValues = byTime && AgreeBeyondChance(batch, sorted);
        bool IsCopy(Epoch a, Epoch b)
        {
            ReadOnlySpan<long> detectors = batch.Detectors;
            if (a.Visit != -1 && a.Visit == b.Visit)
                return detectors.IsEmpty ? Agree(batch, a, b) : detectors[a.Index] == detectors[b.Index];
            if (a.Visit != -1 && b.Visit != -1)
                return false;
            return (byTime && batch.RepeatsEpochs && a.Time == b.Time)
                || (trustsValues && MayBeOneTime(a, b) && Agree(batch, a, b));
        }

        int kept = 0;
        foreach (Epoch epoch in sorted)
        {
            bool isCopy = false;
            int first = Math.Max(0, kept - MaxPerVisit);
            for (int i = kept - 1; i >= first && epoch.Time - sorted[i].Time <= MaxRounding; i--)
                isCopy |= IsCopy(epoch, sorted[i]);
            if (!isCopy)
                sorted[kept++] = epoch;
        }
        return kept;
    }

    /// <summary>At a fast cadence a few neighbours agree by chance. Where downloads overlap, most do.</summary>
    private static bool AgreeBeyondChance(MeasurementBatch batch, ReadOnlySpan<Epoch> sorted)
    {
        int majority = 0;
        for (int i = 1; i < sorted.Length; i++)
        {
            if ((sorted[i].Visit == -1 || sorted[i - 1].Visit == -1) && MayBeOneTime(sorted[i], sorted[i - 1]))
                majority += Agree(batch, sorted[i], sorted[i - 1]) ? 1 : -1;
        }
        return majority > 0;
    }

    private static bool MayBeOneTime(Epoch later, Epoch earlier) =>
        later.Time - earlier.Time <= MaxRounding
        && (
            later.Time - earlier.Time <= Precision
            || IsRounded(later.Time, earlier.Time)
            || IsRounded(earlier.Time, later.Time)
        );

    private static bool IsRounded(double coarse, double fine)
    {
        if (coarse == (float)fine)
            return true;
        for (double unit = 0.01; unit > Precision; unit /= 10)
        {
            if (Math.Abs(Math.IEEERemainder(coarse, unit)) <= Precision)
                return Math.Abs(coarse - fine) < unit - Precision;
        }
        return false;
    }

    private static bool Agree(MeasurementBatch batch, Epoch a, Epoch b)
    {
        ReadOnlySpan<float> flux = batch.Values(LightCurveColumns.Flux);
        ReadOnlySpan<float> error = batch.Values(LightCurveColumns.FluxErr);
        float difference = Math.Max(Math.Abs(flux[a.Index] - flux[b.Index]), Math.Abs(error[a.Index] - error[b.Index]));
        return difference <= ValueRounding * error[a.Index];
    }
}

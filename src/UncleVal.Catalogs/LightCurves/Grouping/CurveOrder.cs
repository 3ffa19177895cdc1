using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using UncleVal.Conventions;
using UncleVal.LightCurves.Measurements;
using UncleVal.Photometry;
using UncleVal.Tables;
using static UncleVal.LightCurveColumns;

namespace UncleVal.LightCurves.Grouping;

/// <summary>
/// A batch's measurements arranged as light curves: by object, then by band, then by time (or visit, or as stored). The
/// objects of a nested batch keep their order, and those of a flat one go by id. Its buffers are reused from batch to
/// batch.
/// </summary>
internal sealed class CurveOrder
{
    /// <summary>Up to this many bands, a vectorised pass for each beats a counting sort.</summary>
    private const int FewBands = 8;

    private const int VectorWidth = 8;

    /// <summary>
    /// For each bit mask, the indices of its set bits, followed by the others. This packs the matching lanes of a
    /// vector to its front.
    /// </summary>
    private static readonly int[] LanesOfMask =
    [
        .. Enumerable
            .Range(0, 1 << VectorWidth)
            .SelectMany(mask => Enumerable.Range(0, VectorWidth).OrderByDescending(lane => (mask >> lane) & 1)),
    ];

    private readonly LongIndex objects = new();
    private int[] indices = [];
    private int[] starts = [0];
    private int[] rows = [];
    private int[] bands = [];
    private int[] places = [];
    private int[] members = [];
    private int[] memberStarts = [];
    private int[] placeByCode = [0];
    private int[] codeByPlace = [];
    private Epoch[] epochs = [];
    private IReadOnlyList<string>? placedNames;

    /// <summary>Whether an object without a usable measurement gets one curve, which is empty.</summary>
    public bool KeepsEmptyObjects { get; init; }

    public MeasurementBatch Batch { get; private set; } = null!;

    /// <summary>The number of light curves.</summary>
    public int Count { get; private set; }

    /// <summary>
    /// The measurements of a flat batch that were left out because they repeat another.
    /// </summary>
    public int Repeats { get; private set; }

    /// <summary>The different objects of a flat batch, with or without a light curve.</summary>
    public int ObjectCount => objects.Count;

    /// <summary>The indices in the batch of every curve's measurements, one curve after another.</summary>
    public ReadOnlySpan<int> Indices => indices.AsSpan(0, starts[Count]);

    /// <summary>Curve c has the <see cref="Indices"/> from Starts[c] up to Starts[c + 1].</summary>
    public ReadOnlySpan<int> Starts => starts.AsSpan(0, Count + 1);

    /// <summary>For each curve, a row of the batch that has its object's values.</summary>
    public ReadOnlySpan<int> Rows => rows.AsSpan(0, Count);

    /// <summary>Each curve's band, as an index into the batch's names.</summary>
    public ReadOnlySpan<int> Bands => bands.AsSpan(0, Count);

    /// <summary>Some columns, and those that a catalog's flat batches need to become light curves.</summary>
    public static string[] ColumnsWith(IEnumerable<string> wanted, Catalog catalog)
    {
        string[] ordering = [Flux, FluxErr, Mjd, Visit, Detector, CatalogFields.Part];
        return [.. new[] { ObjectId, Band }.Concat(ordering.Where(catalog.Fields.Has)).Union(wanted)];
    }

    /// <summary>
    /// Arranges the usable measurements or, if <paramref name="keepAll"/>, every one that has a band.
    /// </summary>
    public CurveOrder Arrange(MeasurementBatch batch, bool keepAll = false)
    {
        Batch = batch;
        Count = 0;
        Repeats = 0;
        PlaceBands(batch.BandNames);
        Buffers.Reserve(ref indices, batch.Count + VectorWidth);
        Buffers.Reserve(ref places, batch.Count + VectorWidth);
        PlaceMeasurements(batch.Bands, keepAll ? [] : batch.Usable, places);
        if (batch.Offsets is { } offsets)
        {
            SplitByBand(Gather.Identity(batch.Count), offsets.AsSpan(0, batch.RowCount + 1));
        }
        else
        {
            GroupByObject(batch.Keys);
            SplitByBand(members, memberStarts.AsSpan(0, objects.Count + 1));
        }
        SortByTime(dropRepeats: batch.Offsets is null && !keepAll);
        return this;
    }

    private void PlaceBands(IReadOnlyList<string> names)
    {
        if (ReferenceEquals(names, placedNames))
            return;
        placedNames = names;
        codeByPlace = Gather.Identity(names.Count)[..names.Count];
        Array.Sort(codeByPlace, (a, b) => Passbands.Compare(names[a], names[b]));
        placeByCode = new int[names.Count + 1];
        for (int place = 0; place < names.Count; place++)
            placeByCode[codeByPlace[place] + 1] = place + 1;
    }

    /// <summary>
    /// Gives each measurement the rank of its band, from 1 in wavelength order, or 0 if the measurement is left out.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PlaceMeasurements(ReadOnlySpan<int> codes, ReadOnlySpan<bool> usable, Span<int> result)
    {
        Gather.Recode(placeByCode, codes, result);

        // Flags are unpredictable, so a bit mask is faster than a branch.
        ReadOnlySpan<sbyte> ones = MemoryMarshal.Cast<bool, sbyte>(usable);
        int i = 0;
        for (; i + Vector128<sbyte>.Count <= ones.Length; i += VectorWidth)
        {
            Vector256<int> mask = -Vector256.WidenLower(
                Vector128.WidenLower(Vector128.Create(ones[i..])).ToVector256Unsafe()
            );
            (Vector256.Create<int>(result[i..]) & mask).CopyTo(result[i..]);
        }
        for (; i < ones.Length; i++)
            result[i] &= -ones[i];
    }

    /// <summary>A counting sort, which keeps each object's measurements in stored order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GroupByObject(ReadOnlySpan<long> keys)
    {
        objects.Clear();
        int[] numbers = indices;
        for (int i = 0; i < keys.Length; i++)
            numbers[i] = objects.Add(keys[i]);

        int[] next = new int[objects.Count];
        int[] byId = Gather.Identity(objects.Count)[..objects.Count];
        Array.Sort(objects.Keys.ToArray(), byId);
        for (int i = 0; i < keys.Length; i++)
            next[numbers[i]]++;
        Buffers.Reserve(ref memberStarts, byId.Length + 1)[0] = 0;
        for (int i = 0; i < byId.Length; i++)
        {
            if (next[byId[i]] > Limits.CurveLength)
            {
                throw new UncleValException(
                    $"The object {Batch.IdText(keys.IndexOf(objects.Keys[byId[i]]))} has more than "
                        + $"{Limits.CurveLength} measurements, "
                        + "which is the limit. If these are not object ids, name the right one with "
                        + $"{ColumnErrors.Remedy(ColumnRole.Id)}."
                );
            }
            memberStarts[i + 1] = memberStarts[i] + next[byId[i]];
            next[byId[i]] = memberStarts[i];
        }
        Buffers.Reserve(ref members, keys.Length);
        for (int i = 0; i < keys.Length; i++)
            members[next[numbers[i]]++] = i;
    }

    /// <summary>
    /// Sorts each object's measurements by band, with a counting sort. Measurements that are left out are written after
    /// the object's last curve, where the next object overwrites them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SplitByBand(int[] measurements, ReadOnlySpan<int> objectStarts)
    {
        int[] next = new int[placeByCode.Length];
        int[] placeOf = places;
        int[] sorted = indices;
        int curves = 0;
        int filled = 0;
        int maxCurves = (int)
            Math.Min(Batch.Count + objectStarts.Length, (long)objectStarts.Length * codeByPlace.Length);
        Buffers.Reserve(ref starts, maxCurves + 1);
        Buffers.Reserve(ref rows, maxCurves);
        Buffers.Reserve(ref bands, maxCurves);
        bool isVectorised =
            Vector256.IsHardwareAccelerated && Batch.Offsets is not null && codeByPlace.Length <= FewBands;
        for (int row = 0; row + 1 < objectStarts.Length; row++)
        {
            ReadOnlySpan<int> run = measurements.AsSpan(objectStarts[row], objectStarts[row + 1] - objectStarts[row]);
            foreach (int i in isVectorised ? [] : run)
                next[placeOf[i]]++;
            int filledBefore = filled;
            for (int place = 1; place < next.Length; place++)
            {
                int length = isVectorised
                    ? CollectBand(place, objectStarts[row], objectStarts[row + 1], filled)
                    : next[place];
                next[place] = filled;
                if (length == 0)
                    continue;
                starts[curves] = filled;
                rows[curves] = row;
                bands[curves] = codeByPlace[place - 1];
                curves++;
                filled += length;
            }
            if (filled == filledBefore && KeepsEmptyObjects && codeByPlace.Length > 0 && IsListed(row))
            {
                starts[curves] = filled;
                rows[curves] = Batch.Offsets is null ? run[0] : row;
                bands[curves++] = codeByPlace[0];
            }
            next[0] = filled;
            foreach (int i in isVectorised ? [] : run)
                sorted[next[placeOf[i]]++] = i;
            next.AsSpan().Clear();
        }
        Debug.Assert(curves <= maxCurves, "Each object has at most one curve in each band.");
        Count = curves;
        starts[curves] = filled;
    }

    private bool IsListed(int row) =>
        Batch is not BoundBatch stored || (stored.Selected[row] && stored.Keys[row] != TypedColumn.NoKey);

    /// <summary>
    /// Copies the indices from start to end whose band has the given rank, and returns their number. It reads and
    /// writes whole vectors, so both buffers are one vector longer than the batch.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int CollectBand(int place, int start, int end, int first)
    {
        Debug.Assert(end + VectorWidth <= places.Length, "The last load may reach one vector past the end.");
        ref int wanted = ref places[start];
        ref int target = ref indices[first];
        ref int lanes = ref LanesOfMask[0];
        nuint count = 0;
        for (int i = start; i < end; i += VectorWidth)
        {
            uint mask = Vector256
                .Equals(Vector256.LoadUnsafe(ref wanted, (nuint)(i - start)), Vector256.Create(place))
                .ExtractMostSignificantBits();
            mask &= (1u << Math.Min(end - i, VectorWidth)) - 1;
            (Vector256.LoadUnsafe(ref lanes, mask * VectorWidth) + Vector256.Create(i)).StoreUnsafe(ref target, count);
            count += uint.PopCount(mask);
        }
        return (int)count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SortByTime(bool dropRepeats)
    {
        ReadOnlySpan<double> times = Batch.Mjd;
        ReadOnlySpan<long> visits = Batch.Visits;
        bool isFlat = Batch.Offsets is null;
        int filled = 0;
        for (int curve = 0; curve < Count; curve++)
        {
            Span<int> run = indices.AsSpan(starts[curve], starts[curve + 1] - starts[curve]);
            bool isSorted = times.IsEmpty
                ? visits.IsEmpty || IsIncreasing(visits, run, 0)
                : IsIncreasing(times, run, dropRepeats ? Copies.MaxRounding : 0);
            if (!isSorted)
                run = run[..Sort(run, times, visits, dropRepeats)];
            if (isFlat && !run.IsEmpty)
                rows[curve] = run[0];
            if (filled != starts[curve])
                run.CopyTo(indices.AsSpan(filled));
            starts[curve] = filled;
            filled += run.Length;
        }
        starts[Count] = filled;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsIncreasing<T>(ReadOnlySpan<T> values, ReadOnlySpan<int> run, T gap)
        where T : INumber<T>
    {
        for (int i = 1; i < run.Length; i++)
        {
            if (!(values[run[i]] > values[run[i - 1]] + gap))
                return false;
        }
        return true;
    }

    /// <summary>
    /// Sorts one curve, by visit alone if a time is missing, and returns how many measurements are kept.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Sort(Span<int> run, ReadOnlySpan<double> times, ReadOnlySpan<long> visits, bool dropRepeats)
    {
        bool byTime = !times.IsEmpty;
        for (int i = 0; byTime && !visits.IsEmpty && i < run.Length; i++)
            byTime = !double.IsNaN(times[run[i]]);
        Span<Epoch> sorted = Buffers.Reserve(ref epochs, run.Length).AsSpan(0, run.Length);
        for (int i = 0; i < run.Length; i++)
            sorted[i] = new Epoch(byTime ? times[run[i]] : 0, visits.IsEmpty ? -1 : visits[run[i]], run[i]);
        sorted.Sort();

        int kept = dropRepeats ? Copies.Remove(Batch, sorted, byTime) : sorted.Length;
        Repeats += sorted.Length - kept;
        for (int i = 0; i < kept; i++)
            run[i] = sorted[i].Index;
        return kept;
    }
}

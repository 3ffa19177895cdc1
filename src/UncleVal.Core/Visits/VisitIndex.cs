using System.Runtime.InteropServices;
using UncleVal.Photometry;

namespace UncleVal.Visits;

/// <summary>One exposure of the camera. Its times and position are NaN where the catalog has none.</summary>
/// <param name="Id">The visit column's value, or −1.</param>
/// <param name="Start">The earliest time of its measurements, as an MJD.</param>
/// <param name="End">The latest. Heliocentric times differ by seconds among the stars of one exposure.</param>
/// <param name="Band">An index into <see cref="VisitIndex.Bands"/>.</param>
/// <param name="Stars">The stars of the sample that it was found from.</param>
/// <param name="Ra">Their centre, in degrees.</param>
/// <param name="Dec">The same.</param>
/// <param name="Radius">Their rms distance from the centre, in radians.</param>
/// <param name="ImageCount">The number of its images that are listed.</param>
internal readonly record struct Visit(
    long Id,
    double Start,
    double End,
    int Band,
    int Stars,
    float Ra,
    float Dec,
    float Radius,
    int ImageCount
);

/// <summary>The part of a visit on one detector, or in one cell of the sky.</summary>
internal readonly record struct VisitImage(int Part, double Start, double End);

/// <summary>
/// The visits that a model knows. Each has consecutive <i>slots</i> in the model's tables: its own, which serves any
/// part of it that is not listed, and then one for each of its images. Any number of threads may use it.
/// </summary>
internal sealed class VisitIndex
{
    public const int Unknown = -1;

    /// <summary>Bounds a model's size and a fit's memory, whatever the size of the catalog.</summary>
    public const int MaxSlots = 500_000;

    /// <summary>No exposure lasts longer than a night, in days.</summary>
    public const double MaxDuration = 0.5;

    /// <summary>Visits without an id are filed by the minute.</summary>
    private const double BinsPerDay = 1440;

    private readonly Visit[] visits;
    private readonly VisitImage[] images;
    private readonly int[] firstSlots;
    private readonly int[] visitOfSlot;
    private readonly Dictionary<long, int>[] visitById;
    private readonly Dictionary<long, List<int>>[] slotsByMinute;

    /// <param name="matching">How measurements are matched.</param>
    /// <param name="bands">The bands' names.</param>
    /// <param name="visits">The visits.</param>
    /// <param name="images">Their images, visit by visit, and within a visit in order of their parts.</param>
    public VisitIndex(VisitMatching matching, string[] bands, Visit[] visits, VisitImage[] images)
    {
        Matching = matching;
        Bands = bands;
        this.visits = visits;
        this.images = images;
        firstSlots = new int[visits.Length + 1];
        visitOfSlot = new int[visits.Length + images.Length];
        visitById = Array.ConvertAll(bands, _ => new Dictionary<long, int>());
        slotsByMinute = Array.ConvertAll(bands, _ => new Dictionary<long, List<int>>());
        for (int v = 0; v < visits.Length; v++)
        {
            firstSlots[v + 1] = firstSlots[v] + 1 + visits[v].ImageCount;
            visitOfSlot.AsSpan(SlotsOf(v)).Fill(v);
            if (matching.ById)
                visitById[visits[v].Band][visits[v].Id] = v;
            else
                FileByMinute(v);
        }
    }

    public VisitMatching Matching { get; }

    public string[] Bands { get; }

    public ReadOnlySpan<Visit> Visits => visits;

    public ReadOnlySpan<VisitImage> Images => images;

    public int SlotCount => visitOfSlot.Length;

    /// <summary>Whether visits were probably left out. The last one that fitted may leave a few slots free.</summary>
    public bool IsFull => SlotCount > 0.99 * MaxSlots;

    public Range SlotsOf(int visit) => firstSlots[visit]..firstSlots[visit + 1];

    /// <summary>The slot of the visit as a whole.</summary>
    public int SlotOf(int visit) => firstSlots[visit];

    public int VisitOf(int slot) => visitOfSlot[slot];

    /// <summary>Writes the slot of each of a curve's measurements, or <see cref="Unknown"/>.</summary>
    public void Find(LightCurve curve, Span<int> slots)
    {
        int band = Array.IndexOf(Bands, curve.Band);
        ReadOnlySpan<long> ids = curve.Visits;
        ReadOnlySpan<double> times = curve.Mjd;
        Matching.PartsOf(curve, slots);
        for (int i = 0; i < slots.Length; i++)
            slots[i] = Find(band, ids.IsEmpty ? -1 : ids[i], times.IsEmpty ? double.NaN : times[i], slots[i]);
    }

    /// <summary>The same for a batch of measurements of any objects and bands.</summary>
    public void Find(IMeasurements measurements, ExposureKeys keys, Span<int> slots)
    {
        Span<int> bandOfCode = stackalloc int[Math.Min(measurements.BandNames.Count, byte.MaxValue) + 1];
        bandOfCode[0] = -1;
        for (int code = 1; code < bandOfCode.Length; code++)
            bandOfCode[code] = Array.IndexOf(Bands, measurements.BandNames[code - 1]);

        ReadOnlySpan<int> codes = measurements.Bands;
        int part = VisitMatching.NoPart;
        for (int i = 0; i < slots.Length; i++)
        {
            if (Matching.Parts == VisitParts.Detector)
                part = VisitMatching.DetectorOf(keys.Detectors, i);
            else if (Matching.Parts == VisitParts.SkyCell && HasNewPosition(keys, i))
                part = VisitMatching.SkyCellOf(keys.Ra[i], keys.Dec[i]);

            int code = codes[i] + 1;
            int band =
                code < bandOfCode.Length ? bandOfCode[code] : Array.IndexOf(Bands, measurements.BandNames[codes[i]]);
            slots[i] = Find(
                band,
                keys.Visits.IsEmpty ? -1 : keys.Visits[i],
                keys.Mjd.IsEmpty ? double.NaN : keys.Mjd[i],
                part
            );
        }
    }

    private static bool HasNewPosition(ExposureKeys keys, int i) =>
        i < keys.Ra.Length
        && i < keys.Dec.Length
        && (i == 0 || keys.Ra[i] != keys.Ra[i - 1] || keys.Dec[i] != keys.Dec[i - 1]);

    /// <summary>A fill value such as 10³⁶ must not become the largest long, which a loop could never pass.</summary>
    private static long MinuteOf(double time) => (long)Math.Min(time * BinsPerDay, long.MaxValue / 2);

    private ref readonly VisitImage ImageOf(int slot) => ref images[slot - visitOfSlot[slot] - 1];

    private int Find(int band, long id, double time, int part)
    {
        if (band < 0)
            return Unknown;
        return Matching.ById ? FindById(band, id, time, part) : FindByTime(band, time, part);
    }

    /// <summary>
    /// Another survey may use the same number, so the band must agree too, and the time where both are known.
    /// </summary>
    private int FindById(int band, long id, double time, int part)
    {
        if (!visitById[band].TryGetValue(id, out int v))
            return Unknown;
        ref readonly Visit visit = ref visits[v];
        if (time < visit.Start - Matching.TimeTolerance || time > visit.End + Matching.TimeTolerance)
            return Unknown;

        // Detectors are usually numbered from zero without gaps, so the first guess is usually right.
        ReadOnlySpan<VisitImage> own = images.AsSpan(firstSlots[v] - v, visit.ImageCount);
        int image = (uint)part < own.Length && own[part].Part == part ? part : own.BinarySearch(new PartKey(part));
        return firstSlots[v] + (image < 0 ? 0 : image + 1);
    }

    /// <summary>
    /// A measurement that does not say where it was made gets the visit's slot, if only one visit fits.
    /// </summary>
    private int FindByTime(int band, double time, int part)
    {
        if (!double.IsFinite(time) || !slotsByMinute[band].TryGetValue(MinuteOf(time), out List<int>? candidates))
            return Unknown;

        int onlyVisit = Unknown;
        bool isAmbiguous = false;
        foreach (int slot in CollectionsMarshal.AsSpan(candidates))
        {
            ref readonly VisitImage image = ref ImageOf(slot);
            if (time < image.Start - Matching.TimeTolerance || time > image.End + Matching.TimeTolerance)
                continue;
            if (image.Part == part)
                return slot;
            isAmbiguous |= onlyVisit != Unknown && onlyVisit != visitOfSlot[slot];
            onlyVisit = visitOfSlot[slot];
        }
        return part == VisitMatching.NoPart && onlyVisit != Unknown && !isAmbiguous ? firstSlots[onlyVisit] : Unknown;
    }

    private void FileByMinute(int visit)
    {
        Dictionary<long, List<int>> minutes = slotsByMinute[visits[visit].Band];
        for (int slot = firstSlots[visit] + 1; slot < firstSlots[visit + 1]; slot++)
        {
            long last = MinuteOf(ImageOf(slot).End + Matching.TimeTolerance);
            for (long minute = MinuteOf(ImageOf(slot).Start - Matching.TimeTolerance); minute <= last; minute++)
                (CollectionsMarshal.GetValueRefOrAddDefault(minutes, minute, out _) ??= []).Add(slot);
        }
    }

    private readonly struct PartKey(int part) : IComparable<VisitImage>
    {
        public int CompareTo(VisitImage other) => part.CompareTo(other.Part);
    }
}

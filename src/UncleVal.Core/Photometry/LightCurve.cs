using System.Numerics;
using System.Runtime.InteropServices;
using UncleVal.Splits;
using UncleVal.Statistics;

namespace UncleVal.Photometry;

/// <summary>
/// One object's measurements in one band, in time order. Its buffers can be refilled with another curve.
/// </summary>
/// <param name="columns">The names of the columns that it holds, starting with the flux and its error.</param>
internal sealed class LightCurve(IReadOnlyList<string> columns) : IMeasurements
{
    private static int[] zeros = [];
    private readonly string[] names = columns as string[] ?? [.. columns];
    private readonly int scienceColumn = Math.Max(0, IndexIn(columns, LightCurveColumns.ScienceFlux));
    private string[]? bandNames;
    private float[] data = [];
    private long[] visits = [];
    private double[] times = [];
    private int stride;

    public IReadOnlyList<string> Columns => names;

    public ObjectKey Id { get; set; }

    public string Band { get; set; } = "";

    public int Count { get; private set; }

    /// <summary>
    /// Set by whoever has judged the curve: an upstream column, a list of known variables or a detector.
    /// </summary>
    public bool IsVariable { get; set; }

    /// <summary>Whether <see cref="Visits"/> is filled.</summary>
    public bool HasVisits { get; init; }

    /// <summary>Whether <see cref="Mjd"/> is filled.</summary>
    public bool HasTimes { get; init; }

    /// <summary>The object's right ascension in degrees, or NaN where it is not known.</summary>
    public double Ra { get; set; } = double.NaN;

    /// <summary>The object's declination in degrees, or NaN where it is not known.</summary>
    public double Dec { get; set; } = double.NaN;

    public Span<float> Flux => Column(0);

    public Span<float> FluxErr => Column(1);

    /// <summary>
    /// The flux on the direct image, which is <see cref="Flux"/> itself unless that is a difference flux.
    /// </summary>
    public Span<float> ScienceFlux => Column(scienceColumn);

    public Span<long> Visits => visits.AsSpan(0, HasVisits ? Count : 0);

    public Span<double> Mjd => times.AsSpan(0, HasTimes ? Count : 0);

    IReadOnlyList<string> IMeasurements.BandNames
    {
        get
        {
            (bandNames ??= new string[1])[0] = Band;
            return bandNames;
        }
    }

    ReadOnlySpan<int> IMeasurements.Bands => FirstBand(Count);

    /// <summary>The band indices for a curve, which are all 0 because it has one band.</summary>
    public static ReadOnlySpan<int> FirstBand(int count)
    {
        int[] shared = zeros;
        if (shared.Length < count)
            zeros = shared = new int[count * 2];
        return shared.AsSpan(0, count);
    }

    public static bool IsUsable(float flux, float err) => float.IsFinite(flux) && err > 0 && float.IsFinite(err);

    public static bool AreUsable(ReadOnlySpan<float> flux, ReadOnlySpan<float> err)
    {
        int last = flux.Length - Vector<float>.Count;
        if (last < 0)
            return flux.IsEmpty || (IsUsable(flux[0], err[0]) && AreUsable(flux[1..], err[1..]));

        Vector<float> infinity = new(float.PositiveInfinity);
        Vector<int> usable = Vector<int>.AllBitsSet;
        for (int start = 0; start < flux.Length; start += Vector<float>.Count)
        {
            Vector<float> x = new(flux[Math.Min(start, last)..]);
            Vector<float> sigma = new(err[Math.Min(start, last)..]);
            usable &=
                Vector.LessThan(Vector.Abs(x), infinity)
                & Vector.LessThan(sigma, infinity)
                & Vector.LessThan(default, sigma);
        }
        return usable == Vector<int>.AllBitsSet;
    }

    /// <summary>
    /// The median of the finite values: the robust mean that stands in for a flux in training. NaN if there is none.
    /// </summary>
    public static float Centre(ReadOnlySpan<float> values)
    {
        foreach (float value in values)
        {
            if (!float.IsFinite(value))
                return (float)Median.Of(Array.FindAll(values.ToArray(), float.IsFinite));
        }
        return (float)Median.Of(values);
    }

    public Span<float> Column(int index) => data.AsSpan(index * stride, Count);

    public ReadOnlySpan<float> Values(string column) => Column(IndexOf(column));

    /// <summary>The column's index, or −1.</summary>
    public int IndexOf(string column)
    {
        for (int i = 0; i < names.Length; i++)
        {
            if (ReferenceEquals(names[i], column))
                return i;
        }
        return Array.IndexOf(names, column);
    }

    /// <summary>Makes room for a curve of this length. The values are then unspecified.</summary>
    public void Reset(int count)
    {
        Count = count;
        if (count <= stride)
            return;
        stride = stride == 0 ? count : count * 2;
        data = new float[checked(stride * names.Length)];
        visits = HasVisits ? new long[stride] : [];
        times = HasTimes ? new double[stride] : [];
    }

    /// <summary>Removes the measurements that a test rejects, and returns how many those were.</summary>
    public int RemoveWhere(Func<LightCurve, int, bool> rejects)
    {
        int kept = 0;
        int before = Count;
        for (int i = 0; i < before; i++)
        {
            if (rejects(this, i))
                continue;
            for (int column = 0; kept != i && column < names.Length; column++)
                data[(column * stride) + kept] = data[(column * stride) + i];
            if (HasVisits)
                visits[kept] = visits[i];
            if (HasTimes)
                times[kept] = times[i];
            kept++;
        }
        Count = kept;
        return before - kept;
    }

    /// <summary>Removes the measurements without a finite flux and a finite, positive error.</summary>
    public void RemoveUnusable()
    {
        if (!AreUsable(Flux, FluxErr))
            RemoveWhere(static (curve, i) => !IsUsable(curve.Flux[i], curve.FluxErr[i]));
    }

    /// <summary>A compact copy.</summary>
    public LightCurve Copy()
    {
        var copy = new LightCurve(names)
        {
            Id = Id,
            Band = Band,
            IsVariable = IsVariable,
            HasVisits = HasVisits,
            HasTimes = HasTimes,
            Ra = Ra,
            Dec = Dec,
        };
        copy.Reset(Count);
        for (int column = 0; column < names.Length; column++)
            Column(column).CopyTo(copy.Column(column));
        Visits.CopyTo(copy.Visits);
        Mjd.CopyTo(copy.Mjd);
        return copy;
    }

    /// <summary>Writes the curve for another process of the same job.</summary>
    public void Write(BinaryWriter writer)
    {
        writer.Write(Id.Number);
        writer.Write(Id.Text is not null);
        writer.Write(Id.Text ?? "");
        writer.Write(Band);
        writer.Write(IsVariable);
        writer.Write(HasVisits);
        writer.Write(HasTimes);
        writer.Write(Ra);
        writer.Write(Dec);
        writer.Write(Count);
        for (int column = 0; column < names.Length; column++)
            writer.Write(MemoryMarshal.AsBytes(Column(column)));
        writer.Write(MemoryMarshal.AsBytes(Visits));
        writer.Write(MemoryMarshal.AsBytes(Mjd));
    }

    public static LightCurve Read(BinaryReader reader, IReadOnlyList<string> columns)
    {
        long number = reader.ReadInt64();
        bool isText = reader.ReadBoolean();
        string text = reader.ReadString();
        var curve = new LightCurve(columns)
        {
            Id = new(number, isText ? text : null),
            Band = reader.ReadString(),
            IsVariable = reader.ReadBoolean(),
            HasVisits = reader.ReadBoolean(),
            HasTimes = reader.ReadBoolean(),
            Ra = reader.ReadDouble(),
            Dec = reader.ReadDouble(),
        };
        curve.Reset(reader.ReadInt32());
        reader.ReadExactly(MemoryMarshal.AsBytes(curve.data.AsSpan()));
        reader.ReadExactly(MemoryMarshal.AsBytes(curve.Visits));
        reader.ReadExactly(MemoryMarshal.AsBytes(curve.Mjd));
        return curve;
    }

    private static int IndexIn(IReadOnlyList<string> names, string column) =>
        Array.IndexOf(names as string[] ?? [.. names], column);
}

using System.Runtime.InteropServices;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Splits;

namespace UncleVal.Variability;

/// <summary>
/// Streams light curves with their verdicts as training would give them: a repeated curve comes once, and an object's
/// adjacent rows are judged together. One instance serves all the cursors of one <see cref="CurveScan"/>.
/// </summary>
/// <param name="reader">Must read the detector's columns.</param>
/// <param name="detector">Null to keep only the verdicts that the data already has.</param>
internal sealed class JudgedCurves(LightCurveReader reader, IVariabilityDetector? detector)
{
    /// <summary>Repeats are recognised among at least this many recent curves, which bounds the memory.</summary>
    private const int Remembered = 3_000_000;

    private readonly Lock gate = new();
    private HashSet<long> recent = [],
        older = [];

    /// <summary>The curves with a usable measurement. Each is valid until the next is asked for.</summary>
    /// <param name="row">The cursor's reader.</param>
    /// <param name="moveNext">Advances the cursor.</param>
    /// <param name="wanted">Picks objects before their measurements are read.</param>
    /// <param name="prepare">May remove measurements from a curve before it is judged.</param>
    public IEnumerable<LightCurve> Read(
        LightCurveReader.Row row,
        Func<bool> moveNext,
        Func<ObjectKey, bool>? wanted = null,
        Action<LightCurve>? prepare = null
    )
    {
        List<LightCurve> bands = [];
        int count = 0;
        for (bool more = true; more; )
        {
            more = moveNext();
            ObjectKey id = more ? row.ReadId() : default;
            if (count > 0 && (!more || id != bands[0].Id))
            {
                detector.Judge(CollectionsMarshal.AsSpan(bands)[..count]);
                for (int i = 0; i < count; i++)
                    yield return bands[i];
                count = 0;
            }

            if (!more || wanted?.Invoke(id) == false)
                continue;
            if (count == bands.Count)
                bands.Add(reader.NewCurve());
            row.Read(bands[count]);
            prepare?.Invoke(bands[count]);
            if (bands[count].Count > 0 && IsNew(bands[count]))
                count++;
        }
    }

    private static long Hash(string text)
    {
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(text.AsSpan());
        return ((long)FarmHash.Fingerprint32(bytes) << 32) | (uint)text.GetHashCode(StringComparison.Ordinal);
    }

    private bool IsNew(LightCurve curve)
    {
        long key = unchecked(
            ((curve.Id.Text is { } text ? Hash(text) : curve.Id.Number) * 0x2545F4914F6CDD1D) + Hash(curve.Band)
        );
        lock (gate)
        {
            if (recent.Count == Remembered)
            {
                (recent, older) = (older, recent);
                recent.Clear();
            }
            return recent.Add(key) && !older.Contains(key);
        }
    }
}

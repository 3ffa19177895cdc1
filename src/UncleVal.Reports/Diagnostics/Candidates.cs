using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Splits;

namespace UncleVal.Diagnostics;

/// <summary>
/// The few objects of a search whose light curves are shown, and those curves as the search saw them.
/// </summary>
internal sealed class Candidates
{
    private const int StrongestCount = 8;

    /// <summary>On each side of the threshold.</summary>
    private const int MarginalCount = 4;

    private readonly Dictionary<(ObjectKey Id, string Band), LightCurve> curves = [];

    private Candidates(VariableTable table)
    {
        int strongest = Math.Min(table.Found, StrongestCount);
        int firstMarginal = Math.Max(strongest, table.Found - MarginalCount);
        int unlisted = Math.Min(MarginalCount, table.Tested - table.Found);
        Strongest = [.. table.Objects.Take(strongest)];
        LastListed = [.. table.Objects.Take(firstMarginal..table.Found)];
        FirstUnlisted = [.. table.Objects.Skip(table.Found).Take(unlisted)];
    }

    public ObjectVariability[] Strongest { get; }

    /// <summary>The weakest variables, other than those among <see cref="Strongest"/>.</summary>
    public ObjectVariability[] LastListed { get; }

    /// <summary>The tested objects that came nearest to being listed.</summary>
    public ObjectVariability[] FirstUnlisted { get; }

    /// <summary>The bands of the curves, in their usual order.</summary>
    public string[] Bands =>
        [.. curves.Keys.Select(key => key.Band).Distinct().Order(Comparer<string>.Create(Passbands.Compare))];

    /// <summary>Makes one pass, in which the model is applied to these objects only.</summary>
    public static Candidates Gather(VariableTable table, CurveScan scan, Cluster? cluster)
    {
        var found = new Candidates(table);
        ObjectVariability[] shown = [.. found.Strongest, .. found.LastListed, .. found.FirstUnlisted];
        HashSet<ObjectKey> wanted = [.. shown.Select(row => row.Key)];
        LightCurveReader reader = table.Input.Selection.Reader;
        scan.Run(table.Input.Data, reader, (row, moveNext) =>
        {
            LightCurve curve = reader.NewCurve();
            while (moveNext())
            {
                if (!wanted.Contains(row.ReadId()))
                    continue;
                row.Read(curve);
                table.Input.Selection.Prepare(curve);
                found.Keep(curve.Copy());
            }
            return 0;
        });
        cluster?.Merge(
            writer => found.curves.Values.ToList().ForEach(curve => curve.Write(writer)),
            other => found.Keep(LightCurve.Read(other, reader.Columns))
        );
        return found;
    }

    /// <summary>Null if the object has no usable measurement in the band.</summary>
    public LightCurve? CurveOf(ObjectVariability row, string band) => curves.GetValueOrDefault((row.Key, band));

    /// <summary>Of two curves of one object and band the longer counts, as in the search.</summary>
    private void Keep(LightCurve curve)
    {
        lock (curves)
        {
            int earlier = curves.GetValueOrDefault((curve.Id, curve.Band))?.Count ?? 0;
            if (curve.Count > earlier)
                curves[(curve.Id, curve.Band)] = curve;
        }
    }
}

namespace UncleVal.Calibration;

/// <summary>Counts of light curves and measurements by name, for one thread.</summary>
internal sealed class Tally
{
    private readonly Dictionary<string, CurveCount> counts = [];

    public CurveCount this[string name] =>
        counts.TryGetValue(name, out CurveCount? count) ? count : counts[name] = new CurveCount { Name = name };

    /// <summary>The sum over threads, and over ranks.</summary>
    public static Tally Sum(IEnumerable<Tally> parts, Cluster? cluster)
    {
        var total = new Tally();
        foreach (CurveCount count in parts.SelectMany(part => part.counts.Values))
            total.Add(count.Name, count.LightCurves, count.Measurements);
        cluster?.Merge(total.Write, reader => total.Add(reader.ReadString(), reader.ReadInt64(), reader.ReadInt64()));
        return total;
    }

    public void Add(string name, long curves, long measurements)
    {
        CurveCount count = this[name];
        count.LightCurves += curves;
        count.Measurements += measurements;
    }

    private void Write(BinaryWriter writer)
    {
        foreach (CurveCount count in counts.Values)
        {
            writer.Write(count.Name);
            writer.Write(count.LightCurves);
            writer.Write(count.Measurements);
        }
    }
}

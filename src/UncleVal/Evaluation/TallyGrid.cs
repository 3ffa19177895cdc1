using UncleVal.Rows;
using UncleVal.Statistics;

namespace UncleVal.Evaluation;

/// <summary>A tally for each band in each magnitude bin.</summary>
internal sealed class TallyGrid<T> : CompositeTally
    where T : CompositeTally, new()
{
    private readonly Tallies<string, Tallies<int, T>> bands;

    public TallyGrid() => bands = Part(new Tallies<string, Tallies<int, T>>(() => new(() => new T())));

    public bool IsEmpty => bands.Items.Count == 0;

    public T Of(WhitenedCurve curve) => bands[curve.Curve.Band][curve.Bin.Index];

    /// <summary>The whole, then each band, each bin, and each band in each bin, as far as they hold data.</summary>
    public CellKey[] Keys(double binWidth)
    {
        var found = new BandSet();
        foreach (string band in bands.Items.Keys)
            found.Add(band);
        string[] names = found.Finish();

        List<CellKey> smallest = [];
        foreach (string band in names)
        {
            foreach (int index in bands[band].Items.Keys.Order())
                smallest.Add(new CellKey(band, new MagnitudeBin(index, binWidth)));
        }
        IEnumerable<MagnitudeBin> bins = smallest.Select(key => key.Bin!.Value).Distinct().OrderBy(bin => bin.Index);
        return
        [
            default,
            .. names.Select(band => new CellKey(band, null)),
            .. bins.Select(bin => new CellKey(null, bin)),
            .. smallest,
        ];
    }

    /// <summary>The sum of the tallies within a cell. Any number of threads may ask at once.</summary>
    public T Total(CellKey key)
    {
        var total = new T();
        foreach ((string band, Tallies<int, T> bins) in bands.Items)
        {
            foreach ((int index, T tally) in bins.Items)
            {
                if ((key.Band is null || key.Band == band) && (key.Bin is null || key.Bin.Value.Index == index))
                    total.Merge(tally);
            }
        }
        return total;
    }
}

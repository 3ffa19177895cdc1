using UncleVal.Variability;

namespace UncleVal.Search;

/// <summary>
/// The constant stars of a catalog, in cells by the length of their curves and then by their brightness.
/// </summary>
internal sealed class CatalogNull
{
    /// <summary>A cell of this many objects knows each spread to 4%, and a chance of 10⁻⁴ to a factor of two.</summary>
    private const int MinCellObjects = 300;

    /// <summary>A range of length is divided by brightness, so it needs more.</summary>
    private const int MinLengthObjects = 2 * MinCellObjects;

    /// <summary>Within these factors of length and of flux, constant stars are much alike.</summary>
    private const double MinLengthRatio = 1.6;

    private const double MinFluxRatio = 1.6;

    /// <summary>
    /// An object whose scatter lies this many standard deviations above that of <see cref="NullCell.Typical"/> stars
    /// plainly varies. Setting those aside first keeps a cell right even where most of its stars vary.
    /// </summary>
    private const double PlainlyVariable = 4.5;

    /// <summary>The lowest degrees of freedom of each range of length, falling.</summary>
    private readonly List<double> lengths = [];

    /// <summary>For each of those, its cells with their lowest fluxes, falling.</summary>
    private readonly List<(double MinFlux, NullCell Cell)[]> cells = [];

    private CatalogNull() { }

    /// <summary>For a catalog that has no quiet majority.</summary>
    public static CatalogNull Typical { get; } = Fit([]);

    /// <param name="objects">In order of their ids, so that the result depends on nothing else.</param>
    public static CatalogNull Fit(IReadOnlyList<ObjectStatistics> objects)
    {
        EmpiricalNull typical = NullCell.Typical[Effects.Scatter];
        int[] quiet =
        [
            .. Enumerable
                .Range(0, objects.Count)
                .Where(i =>
                    objects[i].IsTested
                    && typical.Deviate(objects[i].Figures.Effects[Effects.Scatter]) < PlainlyVariable
                ),
        ];
        var result = new CatalogNull();
        foreach (
            (double length, int[] alike) in Divide(
                quiet,
                i => objects[i].Figures.DegreesOfFreedom,
                MinLengthObjects,
                MinLengthRatio
            )
        )
        {
            var parts = Divide(alike, i => objects[i].Figures.Brightness, MinCellObjects, MinFluxRatio);
            result.lengths.Add(length);
            result.cells.Add([
                .. parts
                    .AsParallel()
                    .AsOrdered()
                    .Select(part => (part.Lowest, NullCell.Fit([.. part.Members.Select(i => objects[i].Figures)]))),
            ]);
        }
        return result;
    }

    public NullCell CellOf(in ObjectFigures figures)
    {
        int degrees = figures.DegreesOfFreedom;
        float brightness = figures.Brightness;
        return Array
            .Find(cells[lengths.FindIndex(lowest => degrees >= lowest)], cell => brightness >= cell.MinFlux)
            .Cell.At(brightness);
    }

    /// <summary>
    /// Cuts objects into ranges of a value, from the highest down, each of enough objects and a wide enough ratio. The
    /// last range has no lower end, and takes all values that are not positive.
    /// </summary>
    private static List<(double Lowest, int[] Members)> Divide(
        int[] objects,
        Func<int, double> valueOf,
        int minObjects,
        double minRatio
    )
    {
        int[] sorted = [.. objects.OrderByDescending(valueOf)];
        List<(double, int[])> ranges = [];
        int start = 0;
        for (int end = minObjects; end <= sorted.Length - minObjects; end++)
        {
            double next = valueOf(sorted[end]);
            double lowest = valueOf(sorted[end - 1]);
            if (end - start < minObjects || !(next > 0 && next < lowest && valueOf(sorted[start]) >= minRatio * next))
                continue;
            ranges.Add((lowest, sorted[start..end]));
            start = end;
        }
        ranges.Add((double.NegativeInfinity, sorted[start..]));
        return ranges;
    }
}

using System.Collections.Concurrent;
using UncleVal.Layouts;
using UncleVal.Sky;

namespace UncleVal.LightCurves.Joins;

/// <summary>
/// Nearest-neighbour crossmatch against a catalog of any size. Of a HATS catalog only the partitions near the positions
/// asked about are read, and the least recently used are dropped. Near a partition's edge its margin tells whether a
/// neighbouring partition has something nearer; without a margin the neighbours are always searched. Any thread may use
/// it.
/// </summary>
internal sealed class SkyMatcher
{
    /// <summary>The rows kept in memory, at about 100 bytes each.</summary>
    private const long CachedRows = 5_000_000;

    /// <summary>
    /// The list of nearby partitions is cached for each HEALPix cell that is this many orders finer than the finest
    /// partition.
    /// </summary>
    private const int CellDepth = 3;
    private const int MaxCells = 100_000;

    private readonly CatalogLayout layout;
    private readonly double radiusArcsec;
    private readonly string raName;
    private readonly string decName;
    private readonly Func<CatalogFile, LookupTable?> open;
    private readonly HatsCatalog? margin;
    private readonly HashSet<HatsPixel> partitions;
    private readonly HashSet<HatsPixel> ancestors = [];
    private readonly HashSet<HatsPixel> marginPartitions;
    private readonly int cellOrder;
    private readonly ConcurrentDictionary<long, Cell> cells = [];
    private readonly OrderedDictionary<(HatsCatalog?, HatsPixel?), Lazy<Piece[]>> recentlyUsed = [];

    public SkyMatcher(
        CatalogLayout layout,
        double radiusArcsec,
        string raName,
        string decName,
        Func<CatalogFile, LookupTable?> open
    )
    {
        this.layout = layout;
        this.radiusArcsec = radiusArcsec;
        this.raName = raName;
        this.decName = decName;
        this.open = open;
        margin = layout.FindMargin() is { } found && found.MarginArcsec >= radiusArcsec ? found : null;
        marginPartitions = [.. margin?.Partitions ?? []];
        partitions = [.. layout.Hats?.Partitions ?? []];
        foreach (HatsPixel partition in partitions)
        {
            cellOrder = Math.Min(Healpix.MaxOrder, Math.Max(cellOrder, partition.Order + CellDepth));
            for (int order = 0; order < partition.Order; order++)
                ancestors.Add(new HatsPixel(order, Healpix.Ancestor(partition.Order, partition.Pixel, order)));
        }
    }

    public void Find(
        ReadOnlySpan<double> ra,
        ReadOnlySpan<double> dec,
        ReadOnlySpan<bool> selected,
        Span<ObjectMatch> matches
    )
    {
        // Held for the whole call, so that the shared cache is locked once for each partition rather than for each
        // position.
        var held = new Dictionary<(HatsCatalog?, HatsPixel?), Piece[]>();
        for (int i = 0; i < matches.Length; i++)
        {
            bool repeatsPrevious = i > 0 && selected[i - 1] && ra[i] == ra[i - 1] && dec[i] == dec[i - 1];
            if (!selected[i] || !SkyPoint.IsValid(ra[i], dec[i]))
                matches[i] = default;
            else if (repeatsPrevious)
                matches[i] = matches[i - 1];
            else
                matches[i] = Nearest(ra[i], dec[i], held);
        }
    }

    private ObjectMatch Nearest(double ra, double dec, Dictionary<(HatsCatalog?, HatsPixel?), Piece[]> held)
    {
        (ObjectMatch Match, double Arcsec) Search(
            HatsCatalog? catalog,
            HatsPixel? pixel,
            (ObjectMatch Match, double Arcsec) best
        )
        {
            if (!held.TryGetValue((catalog, pixel), out Piece[]? pieces))
                held[(catalog, pixel)] = pieces = Load(catalog, pixel);
            foreach (Piece piece in pieces)
            {
                int row = piece.Index.Nearest(ra, dec, radiusArcsec, out double arcsec);
                if (row >= 0 && arcsec < best.Arcsec)
                    best = (new ObjectMatch(piece.File, row), arcsec);
            }
            return best;
        }

        (ObjectMatch Match, double Arcsec) nearest = (default, double.PositiveInfinity);
        if (layout.Hats is not { } hats)
            return Search(null, null, nearest).Match;

        Cell cell = CellAt(Healpix.PixelOf(cellOrder, ra, dec));
        if (cell.Home is { } home)
        {
            nearest = Search(hats, home, nearest);
            if (cell.Neighbours.Length == 0)
                return nearest.Match;

            // The margin repeats the neighbours' nearby rows. If it has nothing nearer, they have nothing either.
            if (margin is not null && (!marginPartitions.Contains(home) || Search(margin, home, nearest) == nearest))
                return nearest.Match;
        }
        foreach (HatsPixel neighbour in cell.Neighbours)
            nearest = Search(hats, neighbour, nearest);
        return nearest.Match;
    }

    private Cell CellAt(long pixel)
    {
        if (cells.TryGetValue(pixel, out Cell? known))
            return known;
        SkyPoint centre = Healpix.Centre(cellOrder, pixel);
        double reachArcsec = (Healpix.BoundingRadius(cellOrder) / SkyPoint.RadiansPerArcsec) + radiusArcsec;

        // A margin catalog's rows lie outside the pixels that they are filed under.
        SkyRegion reach = SkyRegion.Cone(centre.Ra, centre.Dec, reachArcsec + layout.Hats!.MarginArcsec);
        var near = new List<HatsPixel>();
        void Descend(int order, long first, int count)
        {
            for (long child = first; child < first + count; child++)
            {
                var candidate = new HatsPixel(order, child);
                bool isPartition = partitions.Contains(candidate);
                if (!(isPartition || ancestors.Contains(candidate)) || !reach.MayOverlap(order, child))
                    continue;
                if (isPartition)
                    near.Add(candidate);
                Descend(order + 1, child * 4, 4);
            }
        }
        Descend(0, 0, 12);

        HatsPixel? home = near.Find(partition =>
            Healpix.Ancestor(cellOrder, pixel, partition.Order) == partition.Pixel
        );
        if (cells.Count > MaxCells)
            cells.Clear();
        return cells[pixel] = new Cell(home, [.. near.Where(partition => partition != home)]);
    }

    private Piece[] Load(HatsCatalog? catalog, HatsPixel? pixel)
    {
        Lazy<Piece[]>? pieces;
        lock (recentlyUsed)
        {
            if (!recentlyUsed.Remove((catalog, pixel), out pieces))
            {
                pieces = new Lazy<Piece[]>(() =>
                    [.. (catalog?.FilesOf(pixel!) ?? layout.Files()).Select(open).OfType<LookupTable>().Select(IndexOf)]
                );
                static long Rows(Lazy<Piece[]> entry) =>
                    entry.IsValueCreated ? entry.Value.Sum(piece => piece.Rows) : 0;
                long rows = recentlyUsed.Values.Sum(Rows);
                while (rows > CachedRows)
                {
                    rows -= Rows(recentlyUsed.GetAt(0).Value);
                    recentlyUsed.RemoveAt(0);
                }
            }
            recentlyUsed.Add((catalog, pixel), pieces);
        }
        return pieces.Value;
    }

    private Piece IndexOf(LookupTable file)
    {
        List<double>[] position = file.Read([file.Require(raName), file.Require(decName)], column => column.Doubles());
        return new Piece(file, new SkyIndex([.. position[0]], [.. position[1]]), position[0].Count);
    }

    private sealed record Piece(LookupTable File, SkyIndex Index, long Rows);

    /// <summary>
    /// The partition that holds a cell, if any does, and the others that come within the match radius of it.
    /// </summary>
    private sealed record Cell(HatsPixel? Home, HatsPixel[] Neighbours);
}

namespace UncleVal.Sky;

internal sealed class SkyPolygon : SkyRegion
{
    private const double SamePlace = 1e-12;

    private readonly (SkyPoint Start, SkyPoint End)[] edges;
    private readonly string description;

    public SkyPolygon(IEnumerable<(double Ra, double Dec)> vertices)
    {
        ArgumentNullException.ThrowIfNull(vertices);
        (double Ra, double Dec)[] given = [.. vertices];
        description =
            "polygon " + string.Join(", ", given.Select(v => FormattableString.Invariant($"({v.Ra}, {v.Dec})")));
        SkyPoint[] corners = [.. given.Select(v => Checked(v.Ra, v.Dec))];

        // Many formats repeat the first corner at the end.
        edges =
        [
            .. corners
                .Select((corner, i) => (corner, corners[(i + 1) % corners.Length]))
                .Where(e => e.Item1.AngleTo(e.Item2) > SamePlace),
        ];
        if (Fault() is { } fault)
            throw new ArgumentException($"The {description} {fault}", nameof(vertices));
    }

    public override string ToString() => description;

    private protected override double AngleFrom(SkyPoint point)
    {
        if (AreaAwayFrom(point) > 2 * Math.PI)
            return 0;
        double nearest = Math.PI;
        foreach ((SkyPoint start, SkyPoint end) in edges)
            nearest = Math.Min(nearest, point.AngleToArc(start, end));
        return nearest;
    }

    private static bool Cross((SkyPoint Start, SkyPoint End) a, (SkyPoint Start, SkyPoint End) b)
    {
        SkyPoint poleA = a.Start.Cross(a.End - a.Start);
        SkyPoint poleB = b.Start.Cross(b.End - b.Start);
        int side = Side(poleA, b.End - a.Start);

        // The signs also tell a crossing from arcs whose great circles meet on the far side of the sky.
        return side != 0
            && Side(poleA, b.Start - a.Start) == -side
            && Side(poleB, a.Start - b.Start) == side
            && Side(poleB, a.End - b.Start) == -side;
    }

    private static int Side(SkyPoint pole, SkyPoint offset) =>
        Math.Abs(pole.Dot(offset)) <= SamePlace * pole.Length ? 0 : Math.Sign(pole.Dot(offset));

    private string? Fault()
    {
        if (edges.Length < 3)
            return "needs at least three different corners.";
        if (edges.Any(edge => edge.Start.AngleTo(edge.End) > Math.PI - 1e-9))
            return "has an edge between opposite points of the sky. Add a corner between them.";
        SkyPoint pole = edges[0].Start.Cross(edges[0].End - edges[0].Start);
        if (edges.All(edge => Side(pole, edge.End - edges[0].Start) == 0))
            return "has all its corners on one great circle, so it has no inside. For a hemisphere, use a cone.";
        return edges.Where((edge, i) => edges.Skip(i + 1).Any(other => Cross(edge, other))).Any()
            ? "has edges that cross. List the corners in their order along the boundary."
            : null;
    }

    /// <summary>
    /// The area of the side of the boundary that the point p is not on. It is the sum of the signed triangles from −p
    /// to each edge (a, b), and with a and b taken relative to p, a triangle's area E has tan(E/2) = p·(a × b) / a·b.
    /// </summary>
    private double AreaAwayFrom(SkyPoint point)
    {
        double sum = 0;
        foreach ((SkyPoint start, SkyPoint end) in edges)
        {
            SkyPoint a = start - point;
            SkyPoint b = end - point;
            sum += Math.Atan2(point.Dot(a.Cross(b)), a.Dot(b));
        }
        return Math.Abs(2 * sum);
    }
}

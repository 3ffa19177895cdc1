using ScottPlot;

namespace UncleVal.Drawing;

/// <summary>
/// One pair of axes and what is drawn on it. Points that an axis cannot show, such as NaN, are passed over.
/// </summary>
internal sealed class Panel(string title, Axis x, Axis y)
{
    private readonly List<Action<PlottableAdder>> layers = [];
    private readonly List<Pen> pens = [];
    private PixelSize pixels;

    public string Title => title;

    public Axis X => x;

    public Axis Y => y;

    /// <summary>The pens that have a name.</summary>
    public IEnumerable<Pen> Legend => pens.Where(pen => pen.Name.Length > 0);

    public Panel Line(Pen pen, IEnumerable<(double X, double Y)> points, float width = 1.6f) =>
        Add(pen, Place(points), (add, places) =>
            add.ScatterLine(pen.IsDashed ? Dashes(places) : places, pen.Color).LineWidth = width
        );

    /// <summary>A line across the panel.</summary>
    public Panel Level(Pen pen, double level) => Line(pen, [(x.Min, level), (x.Max, level)], 1);

    /// <summary>The outline of a histogram.</summary>
    public Panel Steps(Pen pen, IEnumerable<(double From, double To, double Height)> bins) =>
        Line(
            pen with
            {
                Marker = MarkerShape.None,
            },
            bins.SelectMany(bin => new[] { (bin.From, bin.Height), (bin.To, bin.Height) })
        );

    public Panel Markers(Pen pen, IEnumerable<(double X, double Y)> points, float size = 7, double opacity = 1) =>
        Add(pen, Place(points), (add, places) => add.Markers(places, pen.Marker, size, pen.Color.WithOpacity(opacity)));

    /// <summary>Vertical bars, fainter than the pen. They are one path, which keeps a long light curve small.</summary>
    public Panel ErrorBars(Pen pen, IEnumerable<(double X, double Y, double Error)> points)
    {
        List<Coordinates> path = [];
        foreach ((double at, double value, double error) in points)
        {
            if (Place([(at, value - error), (at, value + error)]) is [var low, var high])
                path.AddRange(low, high, Coordinates.NaN);
        }
        var faint = new Pen("", pen.Color.WithOpacity(0.55));
        return Add(faint, [.. path], (add, places) => add.ScatterLine(places, faint.Color).LineWidth = 1);
    }

    /// <summary>Markers with error bars.</summary>
    public Panel Measured(Pen pen, IReadOnlyList<(double X, double Y, double Error)> points, bool joined = true) =>
        ErrorBars(pen, points)
            .Line(pen, joined ? points.Select(p => (p.X, p.Y)) : [], 1.3f)
            .Markers(pen, points.Select(p => (p.X, p.Y)));

    /// <summary>Fills between two curves.</summary>
    public Panel Shade(Color color, IReadOnlyList<(double X, double Low, double High)> span) =>
        Add(
            new Pen("", color),
            Place([.. span.Select(p => (p.X, p.Low)), .. span.Reverse().Select(p => (p.X, p.High))]),
            (add, places) =>
            {
                var area = add.Polygon(places);
                area.FillColor = color;
                area.LineWidth = 0;
            }
        );

    /// <summary>Horizontal bars from zero.</summary>
    public Panel Bars(Pen pen, IEnumerable<(double Bottom, double Top, double Length)> bars)
    {
        pens.Add(pen with { Marker = MarkerShape.FilledSquare });
        return bars.Aggregate(this, (_, bar) =>
            Shade(pen.Color, [(0, bar.Bottom, bar.Top), (bar.Length, bar.Bottom, bar.Top)])
        );
    }

    public void DrawOn(Plot plot, PixelSize size)
    {
        pixels = size;
        layers.ForEach(layer => layer(plot.Add));
    }

    /// <summary>
    /// The line with NaN in its gaps. Skia's SVG writer has no dashes, and complains of them on standard error.
    /// </summary>
    private Coordinates[] Dashes(Coordinates[] line)
    {
        const double Dash = 6;
        const double Gap = 4;
        List<Coordinates> dashed = [line[0]];
        double travelled = 0;
        double next = Dash;
        bool isInked = true;
        foreach ((Coordinates from, Coordinates to) in line.Zip(line.Skip(1)))
        {
            double length = double.Hypot((to.X - from.X) * pixels.Width, (to.Y - from.Y) * pixels.Height);
            for (; next < travelled + length; isInked = !isInked, next += isInked ? Dash : Gap)
            {
                double share = (next - travelled) / length;
                dashed.Add(new Coordinates(double.Lerp(from.X, to.X, share), double.Lerp(from.Y, to.Y, share)));
                if (isInked)
                    dashed.Add(Coordinates.NaN);
            }
            travelled += length;
            if (isInked)
                dashed.Add(to);
        }
        return [.. dashed];
    }

    private Coordinates[] Place(IEnumerable<(double X, double Y)> points) =>
        [.. points.Select(p => new Coordinates(x.Place(p.X), y.Place(p.Y))).Where(c => c.AreReal)];

    private Panel Add(Pen pen, Coordinates[] places, Action<PlottableAdder, Coordinates[]> draw)
    {
        if (places.Length > 0)
        {
            pens.Add(pen);
            layers.Add(add => draw(add, places));
        }
        return this;
    }
}

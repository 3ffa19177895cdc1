using ScottPlot;
using UncleVal.Photometry;

namespace UncleVal.Drawing;

/// <summary>
/// How a series is drawn, and its name in the legend. The colours are Okabe and Ito's, and each has its own marker, so
/// that a figure can be read without colour.
/// </summary>
internal sealed record Pen(string Name, Color Color, MarkerShape Marker = MarkerShape.None, bool IsDashed = false)
{
    private static readonly (string Color, MarkerShape Marker)[] Series =
    [
        ("#0072B2", MarkerShape.FilledCircle),
        ("#009E73", MarkerShape.FilledTriangleUp),
        ("#D55E00", MarkerShape.FilledSquare),
        ("#E69F00", MarkerShape.FilledDiamond),
        ("#CC79A7", MarkerShape.FilledTriangleDown),
        ("#000000", MarkerShape.Eks),
        ("#56B4E9", MarkerShape.Cross),
    ];

    /// <summary>For the reported errors, and for the corrected ones.</summary>
    public static Pen[] Sides { get; } =
    [new("reported errors", new Color("#8C8C8C"), MarkerShape.OpenCircle), Nth(0, "corrected errors")];

    public static Pen Plain(string name = "") => new(name, new Color("#222222"));

    /// <summary>For what right errors would give.</summary>
    public static Pen Guide(string name = "") => Plain(name) with { IsDashed = true };

    /// <summary>For a line that must stand out against a cloud of points.</summary>
    public static Pen Highlight(string name) => new(name, new Color("#D55E00"));

    /// <summary>The nth of any number of series. Past seven, colours and shapes pair up anew.</summary>
    public static Pen Nth(int index, string name) =>
        new(
            name,
            new Color(Series[index % Series.Length].Color),
            Series[(index + (index / Series.Length)) % Series.Length].Marker
        );

    /// <summary>A Rubin band looks the same in every report. Other bands take the pens that those leave free.</summary>
    public static Pen OfBand(IReadOnlyList<string?> bands, int place)
    {
        int[] rubin = [.. bands.Select(Passbands.Place)];
        IEnumerable<int> free = Enumerable.Range(0, int.MaxValue).Except(rubin);
        int index = rubin[place] >= 0 ? rubin[place] : free.ElementAt(rubin[..place].Count(i => i < 0));
        return Nth(index, bands[place] ?? "");
    }

    /// <summary>The same for one of an evaluation's bands.</summary>
    public static Pen OfBand(CalibrationMetrics metrics, CalibrationCell band)
    {
        int place = metrics.ByBand.TakeWhile(cell => cell != band).Count();
        return OfBand([.. metrics.ByBand.Select(cell => cell.Band)], place) with { Name = band.Name };
    }
}

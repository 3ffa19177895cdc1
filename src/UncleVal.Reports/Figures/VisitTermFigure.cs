using UncleVal.Detrending;
using UncleVal.Drawing;
using UncleVal.Photometry;
using UncleVal.Visits;

namespace UncleVal.Figures;

/// <summary>What a detrending found on each visit, against time.</summary>
internal static class VisitTermFigure
{
    private const int MaxPoints = 1200;

    /// <summary>The terms that are drawn. The curvatures mean little apart from each other.</summary>
    private static readonly (VisitTerm Term, string Title, string Unit)[] Shown =
    [
        (VisitTerm.ZeroPoint, "Zero point", "mmag"),
        (VisitTerm.SkyOffset, "Sky offset", "nJy"),
        (VisitTerm.Magnitude, "Slope with magnitude", "mmag for 2.2 mag brighter"),
        (VisitTerm.Color, "Slope with colour", "mmag for 1 mag redder"),
        (VisitTerm.Extendedness, "Offset of extended sources", "mmag"),
        (VisitTerm.X, "Slope to the east", "mmag at the rms radius"),
        (VisitTerm.Y, "Slope to the north", "mmag at the rms radius"),
    ];

    /// <summary>Null if no such term was fitted.</summary>
    public static Figure? Of(Trends trends)
    {
        if (trends.Basis is not { } basis)
            return null;
        Visit[] visits = basis.Index.Visits.ToArray();
        bool hasTimes = visits.Any(visit => double.IsFinite(visit.Start));

        // A visit's own slot only stands in for the images that are not listed.
        int[] slots =
        [
            .. Enumerable
                .Range(0, basis.Index.SlotCount)
                .Where(slot =>
                {
                    int visit = basis.Index.VisitOf(slot);
                    return visits[visit].ImageCount == 0 || slot != basis.Index.SlotOf(visit);
                }),
        ];
        int[] drawn = Cloud.Thin(slots, MaxPoints);

        (int Band, double X, double Y) PointOf(int slot, VisitTerm term)
        {
            int number = basis.Index.VisitOf(slot);
            Visit visit = visits[number];
            double unit =
                term == VisitTerm.SkyOffset ? basis.Bands[visit.Band].Error : 1000 * Magnitudes.PerRelativeFlux;
            return (visit.Band, hasTimes ? visit.Start : number + 1, unit * trends.Terms[slot, (int)term]);
        }

        List<Panel> panels = [];
        foreach ((VisitTerm term, string title, string unit) in Shown)
        {
            if (!trends.Terms.Terms.Contains((int)term))
                continue;
            (int Band, double X, double Y)[] points = Array.ConvertAll(drawn, slot => PointOf(slot, term));
            Axis x = Axis.Around(hasTimes ? "MJD" : "visit, in order", points.Select(point => point.X));
            var panel = new Panel(title, x, Axis.Around(unit, points.Select(point => point.Y).Append(0)));
            panel.Level(Pen.Guide(), 0);
            foreach (var band in points.GroupBy(point => point.Band))
                panel.Markers(Pen.OfBand(basis.Index.Bands, band.Key), band.Select(point => (point.X, point.Y)), 4);
            panels.Add(panel);
        }

        string caption =
            "Each point is a visit, or its part on one detector or patch of sky. Above zero, the stars were measured "
            + "too bright. Terms that the data did not call for are left out, and curvatures are not drawn."
            + " The terms act together, so one alone can be larger than the correction of any star."
            + (drawn.Length < slots.Length ? $" {drawn.Length:N0} of {slots.Length:N0} points are shown." : "");
        return panels.Count == 0
            ? null
            : new Figure("visit-terms", "Visit terms against time", caption, panels) { PanelHeight = 270 };
    }
}

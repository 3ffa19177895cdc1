using ScottPlot;
using ScottPlot.Rendering.RenderActions;
using SkiaSharp;

namespace UncleVal.Drawing;

/// <summary>
/// Places a figure's panels and texts. ScottPlot draws the data but no text, because it would need fonts to do so, and
/// clusters and containers often have none; in an SVG the reader's browser supplies them.
/// </summary>
internal sealed class FigureLayout
{
    public const int Width = 1000;

    private const float LegendRow = 22;
    private const float Swatch = 26;
    private const float TitleRoom = 28;
    private const float BottomRoom = 48;
    private const float RightRoom = 16;
    private static readonly Color Grid = new("#E8E8E8");
    private static readonly Color Frame = new("#555555");

    private readonly List<(Panel Panel, PixelRect Area, bool IsFramed)> areas = [];
    private readonly List<Lettering> texts = [];

    public FigureLayout(Figure figure)
    {
        float top = PlaceLegend([.. figure.Panels.SelectMany(panel => panel.Legend).DistinctBy(pen => pen.Name)]);
        float cellWidth = (float)Width / figure.Columns;
        foreach ((int index, Panel panel) in figure.Panels.Index())
        {
            (int row, int column) = Math.DivRem(index, figure.Columns);
            PlacePanel(
                panel,
                SKRect.Create(column * cellWidth, top + (row * figure.PanelHeight), cellWidth, figure.PanelHeight)
            );
        }
        Height = (int)top + ((((figure.Panels.Count - 1) / figure.Columns) + 1) * figure.PanelHeight);
    }

    public int Height { get; }

    public IReadOnlyList<Lettering> Texts => texts;

    public void DrawData(SKCanvas canvas)
    {
        using (var white = new SKPaint { Color = SKColors.White })
            canvas.DrawRect(0, 0, Width, Height, white);
        foreach ((Panel panel, PixelRect area, bool isFramed) in areas)
        {
            using var plot = new Plot();
            plot.RenderManager.RenderActions.RemoveAll(action =>
                action is not (ReplaceNullAxesWithDefaults or CalculateLayout or RenderPlottables)
            );
            plot.Layout.LayoutEngine = new WholeArea();
            foreach ((double value, _) in isFramed ? XTicks(panel, area.Width) : [])
                Stroke(plot, Grid, 1, new(panel.X.Place(value), 0), new(panel.X.Place(value), 1));
            foreach ((double value, _) in isFramed && panel.Y.Names is null ? YTicks(panel, area.Height) : [])
                Stroke(plot, Grid, 1, new(0, panel.Y.Place(value)), new(1, panel.Y.Place(value)));
            panel.DrawOn(plot, area.Size);
            if (isFramed)
                Stroke(plot, Frame, 2, new(0, 0), new(1, 0), new(1, 1), new(0, 1), new(0, 0));
            plot.Axes.SetLimits(0, 1, 0, 1);

            // The manager draws again whenever the limits have changed, as on a first pass, and that would double the
            // SVG.
            plot.RenderInMemory(1, 1);
            plot.Render(canvas, area);
        }
    }

    private static IReadOnlyList<(double Value, string Text)> XTicks(Panel panel, float width) =>
        panel.X.Ticks((int)(width / 48));

    private static IReadOnlyList<(double Value, string Text)> YTicks(Panel panel, float height) =>
        panel.Y.Ticks(Math.Max(2, (int)(height / 32)));

    private static void Stroke(Plot plot, Color color, float width, params Coordinates[] path) =>
        plot.Add.ScatterLine(path, color).LineWidth = width;

    /// <summary>Returns the height that the legend takes.</summary>
    private float PlaceLegend(Pen[] pens)
    {
        const float Indent = 68;
        float x = Indent;
        float y = 6;
        var unit = new Axis("", 0, 1);
        foreach (Pen pen in pens)
        {
            string name = Lettering.Shorten(pen.Name, 48);
            float length = Swatch + 24 + (name.Length * Lettering.CharacterWidth);
            if (x + length > Width)
            {
                x = Indent;
                y = y + LegendRow;
            }
            Panel swatch = new Panel("", unit, unit).Line(pen, [(0, 0.5), (1, 0.5)]).Markers(pen, [(0.5, 0.5)]);
            areas.Add((swatch, new PixelRect(x, x + Swatch, y + LegendRow, y), false));
            texts.Add(new Lettering(name, x + Swatch + 5, y + 15, 0));
            x += length;
        }
        return pens.Length == 0 ? 0 : y + LegendRow;
    }

    private void PlacePanel(Panel panel, SKRect cell)
    {
        float top = cell.Top + (panel.Title.Length > 0 ? TitleRoom : 10);
        float bottom = cell.Bottom - BottomRoom;
        (double Value, string Text)[] yTicks =
        [
            .. YTicks(panel, bottom - top).Select(tick => (tick.Value, Lettering.Shorten(tick.Text, 48))),
        ];
        float labelRoom =
            Math.Max(5, yTicks.Select(tick => tick.Text.Length).DefaultIfEmpty().Max()) * Lettering.CharacterWidth;
        var area = new PixelRect(
            MathF.Round(cell.Left + 30 + labelRoom),
            MathF.Round(cell.Right - RightRoom),
            bottom,
            top
        );
        areas.Add((panel, area, true));

        texts.Add(
            new Lettering(Lettering.Shorten(panel.Title, (int)(area.Width / 9)), area.Left, top - 8, 0)
            {
                Size = 14,
                IsBold = true,
            }
        );
        texts.Add(new Lettering(panel.X.Label, area.HorizontalCenter, bottom + 37));
        texts.Add(new Lettering(panel.Y.Label, cell.Left + 19, area.VerticalCenter) { IsTurned = true });
        foreach ((double value, string text) in XTicks(panel, area.Width))
        {
            texts.Add(
                new Lettering(text, area.Left + (float)(panel.X.Place(value) * area.Width), bottom + 17) { Size = 12 }
            );
        }

        foreach ((double value, string text) in yTicks)
        {
            texts.Add(
                new Lettering(text, area.Left - 6, bottom + 4 - (float)(panel.Y.Place(value) * area.Height), 1)
                {
                    Size = 12,
                }
            );
        }
    }

    /// <summary>Gives the data all of the area, and measures no text.</summary>
    private sealed class WholeArea : ILayoutEngine
    {
        public Layout GetLayout(PixelRect figureRect, Plot plot, Paint paint) => new(figureRect, figureRect, [], []);
    }
}

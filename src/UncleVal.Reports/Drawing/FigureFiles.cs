using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using SkiaSharp;
using UncleVal.Storage;

namespace UncleVal.Drawing;

/// <summary>A figure as SVG or PNG.</summary>
internal static partial class FigureFiles
{
    private const int PngScale = 2;
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private static readonly string[] Fonts = ["Helvetica", "Arial", "Liberation Sans", "DejaVu Sans"];

    public static void Save(this Figure figure, string path, FigureFormat format, bool overwrite)
    {
        byte[] content = format == FigureFormat.Svg ? Encoding.UTF8.GetBytes(figure.ToSvg()) : figure.ToPng();
        AtomicFile.Write(path, overwrite, stream => stream.Write(content));
    }

    /// <summary>An svg element, fit both for a file and for a page that holds other figures.</summary>
    public static string ToSvg(this Figure figure)
    {
        var layout = new FigureLayout(figure);
        using var drawing = new MemoryStream();
        using (SKCanvas canvas = SKSvgCanvas.Create(SKRect.Create(FigureLayout.Width, layout.Height), drawing))
            layout.DrawData(canvas);
        drawing.Position = 0;
        XElement root = XElement.Load(drawing);

        // Skia numbers clip paths by what the process has drawn before. Ids must be repeatable, and unique in a page.
        var ids = new Dictionary<string, string>();
        int clips = 0;
        foreach (XAttribute attribute in root.Descendants().Attributes())
        {
            if (attribute.Name == "id")
            {
                attribute.Value = ids[$"url(#{attribute.Value})"] = $"{figure.Name}-{++clips}";
            }
            else
            {
                attribute.Value = ids.TryGetValue(attribute.Value, out string? id)
                    ? $"url(#{id})"
                    : Rounded(attribute.Value);
            }
        }

        root.SetAttributeValue("viewBox", $"0 0 {FigureLayout.Width} {layout.Height}");
        root.SetAttributeValue("role", "img");
        root.SetAttributeValue("aria-label", figure.Title);
        var family = new XAttribute("font-family", string.Join(", ", Fonts) + ", sans-serif");
        root.Add(new XElement(Svg + "g", family, layout.Texts.Where(text => text.Text.Length > 0).Select(ToElement)));
        return root.ToString(SaveOptions.DisableFormatting);
    }

    public static byte[] ToPng(this Figure figure)
    {
        var layout = new FigureLayout(figure);
        using SKSurface surface = SKSurface.Create(
            new SKImageInfo(PngScale * FigureLayout.Width, PngScale * layout.Height)
        );
        SKCanvas canvas = surface.Canvas;
        canvas.Scale(PngScale);
        layout.DrawData(canvas);

        string[] installed = SKFontManager.Default.GetFontFamilies();
        string? family = Fonts.FirstOrDefault(installed.Contains) ?? SKTypeface.Default.FamilyName;
        using var ink = new SKPaint { IsAntialias = true };
        foreach (Lettering text in layout.Texts)
        {
            using SKTypeface? face = SKTypeface.FromFamilyName(
                family,
                text.IsBold ? SKFontStyle.Bold : SKFontStyle.Normal
            );
            if (face is not { GlyphCount: > 0 })
            {
                throw new UncleValException(
                    "PNG figures need a font, and none is installed. Install any, or save SVG figures."
                );
            }

            using var font = new SKFont(face, text.Size)
            {
                Subpixel = true,
                LinearMetrics = true,
                Hinting = SKFontHinting.None,
            };
            canvas.Save();
            canvas.RotateDegrees(text.IsTurned ? -90 : 0, text.X, text.Y);
            canvas.DrawText(text.Text, text.X - (text.Anchor * font.MeasureText(text.Text)), text.Y, font, ink);
            canvas.Restore();
        }
        using SKImage image = surface.Snapshot();
        using SKData png = image.Encode(SKEncodedImageFormat.Png, 100);
        return png.ToArray();
    }

    private static XElement ToElement(Lettering text) =>
        new(
            Svg + "text",
            new XAttribute(
                "transform",
                FormattableString.Invariant($"translate({text.X:F1} {text.Y:F1})")
                    + (text.IsTurned ? " rotate(-90)" : "")
            ),
            new XAttribute("font-size", text.Size),
            new XAttribute(
                "text-anchor",
                text.Anchor switch
                {
                    0 => "start",
                    1 => "end",
                    _ => "middle",
                }
            ),
            text.IsBold ? new XAttribute("font-weight", "bold") : null,
            text.Text
        );

    /// <summary>Hundredths of a pixel are enough, and make the page much smaller.</summary>
    private static string Rounded(string numbers) => SurplusDigits().Replace(numbers, "");

    [GeneratedRegex(@"(?<=\.\d\d)\d+")]
    private static partial Regex SurplusDigits();
}

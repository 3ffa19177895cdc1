using UncleVal.Photometry;
using UncleVal.Sky;

namespace UncleVal.Visits;

/// <summary>What divides a visit into images.</summary>
internal enum VisitParts
{
    None,
    Detector,

    /// <summary>A HEALPix cell of the sky stands in for the detector.</summary>
    SkyCell,
}

/// <summary>How a catalog's measurements are matched to visits.</summary>
/// <param name="ById">Whether by the visit column. Otherwise it is by time.</param>
/// <param name="Parts">What divides a visit into images.</param>
/// <param name="TimeTolerance">How far in days a measurement may lie outside its visit's times.</param>
internal sealed record VisitMatching(bool ById, VisitParts Parts, double TimeTolerance)
{
    /// <summary>Cells of this order are 0.9° across, about the size of a wide-field camera's detector.</summary>
    public const int SkyCellOrder = 6;

    public const int NoPart = -1;

    /// <summary>The light-curve columns that matching reads.</summary>
    public string[] Columns =>
        [
            .. ById ? [LightCurveColumns.Visit] : Array.Empty<string>(),
            LightCurveColumns.Mjd,
            .. Parts switch
            {
                VisitParts.Detector => [LightCurveColumns.Detector],
                VisitParts.SkyCell => [LightCurveColumns.Ra, LightCurveColumns.Dec],
                _ => Array.Empty<string>(),
            },
        ];

    public static int SkyCellOf(float ra, float dec) =>
        SkyPoint.IsValid(ra, dec) ? (int)Healpix.PixelOf(SkyCellOrder, ra, dec) : NoPart;

    public static int DetectorOf(ReadOnlySpan<float> detectors, int index) =>
        !detectors.IsEmpty && detectors[index] >= 0 ? (int)detectors[index] : NoPart;

    /// <summary>The detector or sky cell of each of a curve's measurements.</summary>
    public void PartsOf(LightCurve curve, Span<int> parts)
    {
        parts.Fill(Parts == VisitParts.SkyCell ? SkyCellOf((float)curve.Ra, (float)curve.Dec) : NoPart);
        int column = Parts == VisitParts.Detector ? curve.IndexOf(LightCurveColumns.Detector) : -1;
        if (column < 0)
            return;
        ReadOnlySpan<float> detectors = curve.Column(column);
        for (int i = 0; i < parts.Length; i++)
            parts[i] = DetectorOf(detectors, i);
    }
}

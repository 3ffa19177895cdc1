using UncleVal.Photometry;
using UncleVal.Sky;
using UncleVal.Statistics;
using UncleVal.Visits;

namespace UncleVal.Detrending;

/// <summary>
/// What a visit can do to its stars. All but the sky offset change a star's flux in proportion to that flux. X and Y
/// are the star's distances east and north of the visit's centre. The numbers are part of the stored format.
/// </summary>
internal enum VisitTerm
{
    SkyOffset,
    ZeroPoint,
    Magnitude,
    MagnitudeSquared,
    Color,
    Extendedness,
    X,
    Y,
    XX,
    XY,
    YY,
    XXX,
    XXY,
    XYY,
    YYY,
}

/// <summary>What is typical of one band's stars, which puts every term on a scale of about 1.</summary>
/// <param name="Error">The median error in nJy: the unit of the sky offset.</param>
/// <param name="Flux">The flux in nJy at which the slope with magnitude has no effect.</param>
/// <param name="Color">The median colour, or 0.</param>
internal readonly record struct BandScale(float Error, float Flux, float Color)
{
    /// <summary>The bright stars decide a zero point, so slopes pivot at this quantile of the flux.</summary>
    private const double PivotQuantile = 0.9;

    public static BandScale Of(IReadOnlyList<LightCurve> curves)
    {
        float error = (float)Median.Of([.. curves.Select(curve => curve.FluxErr[0])]);
        float[] fluxes = [.. curves.Select(curve => LightCurve.Centre(curve.ScienceFlux)).Where(flux => flux > 0)];
        float color = LightCurve.Centre([
            .. curves.Select(curve => TrendBasis.PropertyOf(curve, LightCurveColumns.ColorGR)),
        ]);
        float flux = fluxes.Length == 0 ? error : (float)Median.Quantile(fluxes, PivotQuantile);
        return new BandScale(error, flux, float.IsFinite(color) ? color : 0);
    }
}

/// <summary>Gives what each <see cref="VisitTerm"/> multiplies, for a star on a visit.</summary>
internal sealed class TrendBasis
{
    public const int TermCount = (int)VisitTerm.YYY + 1;

    /// <summary>
    /// A polynomial is held level beyond this many of its variable's units, where no star constrained it.
    /// </summary>
    private const float MaxReach = 3;

    /// <summary>The unit of the slope with magnitude, in ln(flux): 2.2 magnitudes.</summary>
    private const float LogFluxUnit = 2;

    private readonly Frame[] frames;

    /// <param name="index">The visits.</param>
    /// <param name="bands">One for each of the index's bands.</param>
    public TrendBasis(VisitIndex index, BandScale[] bands)
    {
        Index = index;
        Bands = bands;
        frames = [.. index.Visits.ToArray().Select(Frame.Of)];
    }

    public VisitIndex Index { get; }

    public BandScale[] Bands { get; }

    public static TrendBasis Of(VisitIndex index, IEnumerable<LightCurve> curves)
    {
        ILookup<string, LightCurve> byBand = curves.ToLookup(curve => curve.Band);
        return new TrendBasis(index, Array.ConvertAll(index.Bands, band => BandScale.Of([.. byBand[band]])));
    }

    /// <summary>An object's property, or NaN if the curve lacks it.</summary>
    public static float PropertyOf(LightCurve curve, string column) =>
        curve.IndexOf(column) is >= 0 and int index && curve.Count > 0 ? curve.Column(index)[0] : float.NaN;

    /// <summary>Writes a row for each measurement on a known visit, with what the terms multiply, in nJy.</summary>
    /// <param name="curve">The curve.</param>
    /// <param name="flux">Its typical flux on the direct image, which must not be negative.</param>
    /// <param name="slots">Its measurements' slots.</param>
    /// <param name="terms">The terms wanted, in rising order.</param>
    /// <param name="rows">Receives the rows.</param>
    /// <param name="rowLength">The distance between rows.</param>
    public void Write(
        LightCurve curve,
        float flux,
        ReadOnlySpan<int> slots,
        ReadOnlySpan<int> terms,
        Span<float> rows,
        int rowLength
    )
    {
        int bandIndex = Array.IndexOf(Index.Bands, curve.Band);
        if (bandIndex < 0 || terms.IsEmpty)
            return;

        Span<float> all = stackalloc float[TermCount];
        WriteOwnTerms(curve, flux, Bands[bandIndex], all);
        bool needsPosition = terms[^1] >= (int)VisitTerm.X && SkyPoint.IsValid(curve.Ra, curve.Dec);
        SkyPoint position = needsPosition ? SkyPoint.FromDegrees(curve.Ra, curve.Dec) : default;
        for (int i = 0; i < slots.Length; i++)
        {
            if (slots[i] == VisitIndex.Unknown)
                continue;
            if (needsPosition)
                WritePositionTerms(in frames[Index.VisitOf(slots[i])], position, flux, all);
            Span<float> row = rows.Slice(i * rowLength, terms.Length);
            for (int k = 0; k < row.Length; k++)
                row[k] = all[terms[k]];
        }
    }

    private static float Held(double value) =>
        double.IsFinite(value) ? Math.Clamp((float)value, -MaxReach, MaxReach) : 0;

    private static void WriteOwnTerms(LightCurve curve, float flux, BandScale band, Span<float> all)
    {
        float magnitude = Held(Math.Log(flux / band.Flux) / LogFluxUnit);
        all.Clear();
        all[(int)VisitTerm.SkyOffset] = band.Error;
        all[(int)VisitTerm.ZeroPoint] = flux;
        all[(int)VisitTerm.Magnitude] = flux * magnitude;
        all[(int)VisitTerm.MagnitudeSquared] = flux * magnitude * magnitude;
        all[(int)VisitTerm.Color] = flux * Held(PropertyOf(curve, LightCurveColumns.ColorGR) - band.Color);
        all[(int)VisitTerm.Extendedness] = flux * Held(PropertyOf(curve, LightCurveColumns.Extendedness));
    }

    /// <summary>
    /// Legendre-like polynomials, which are nearly independent over a field, so each can vanish on its own.
    /// </summary>
    private static void WritePositionTerms(in Frame frame, SkyPoint position, float flux, Span<float> all)
    {
        // Over a square field whose rms radius is 1, x² averages 1/2 and x⁴/x² averages 9/10.
        const float MeanSquare = 0.5f;
        const float MeanFourthOverSquare = 0.9f;
        float x = Held(position.Dot(frame.East));
        float y = Held(position.Dot(frame.North));
        all[(int)VisitTerm.X] = flux * x;
        all[(int)VisitTerm.Y] = flux * y;
        all[(int)VisitTerm.XX] = flux * ((x * x) - MeanSquare);
        all[(int)VisitTerm.XY] = flux * x * y;
        all[(int)VisitTerm.YY] = flux * ((y * y) - MeanSquare);
        all[(int)VisitTerm.XXX] = flux * x * ((x * x) - MeanFourthOverSquare);
        all[(int)VisitTerm.XXY] = flux * y * ((x * x) - MeanSquare);
        all[(int)VisitTerm.XYY] = flux * x * ((y * y) - MeanSquare);
        all[(int)VisitTerm.YYY] = flux * y * ((y * y) - MeanFourthOverSquare);
    }

    /// <summary>
    /// The directions east and north at a visit's centre, in units of its radius. NaN if it has no extent.
    /// </summary>
    private readonly record struct Frame(SkyPoint East, SkyPoint North)
    {
        public static Frame Of(Visit visit)
        {
            SkyPoint Scaled(SkyPoint v) => new(v.X / visit.Radius, v.Y / visit.Radius, v.Z / visit.Radius);
            SkyPoint east = SkyPoint.FromDegrees(visit.Ra + 90.0, 0);
            SkyPoint north = SkyPoint.FromDegrees(visit.Ra, visit.Dec + 90.0);
            return new Frame(Scaled(east), Scaled(north));
        }
    }
}

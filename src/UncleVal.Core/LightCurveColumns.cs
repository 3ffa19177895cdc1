namespace UncleVal;

/// <summary>
/// The column names of a light-curve data view, in which a row is one object in one band. A vector column holds one
/// value for each measurement, in time order. Only <see cref="ObjectId"/>, <see cref="Band"/>, <see cref="Flux"/> and
/// <see cref="FluxErr"/> are always present. A missing floating-point value is NaN.
/// </summary>
public static class LightCurveColumns
{
    /// <summary>The object's id: an <see cref="long"/>, or text where the catalog's ids are not integers.</summary>
    public const string ObjectId = nameof(ObjectId);

    /// <summary>The band's name, as text.</summary>
    public const string Band = nameof(Band);

    /// <summary>The object's right ascension in degrees (<see cref="double"/>).</summary>
    public const string Ra = nameof(Ra);

    /// <summary>The object's declination in degrees (<see cref="double"/>).</summary>
    public const string Dec = nameof(Dec);

    /// <summary>
    /// The object's extendedness in this band, 0 for a point source and 1 for an extended one (<see cref="float"/>).
    /// </summary>
    public const string Extendedness = nameof(Extendedness);

    /// <summary>The object's catalog AB magnitude in this band (<see cref="float"/>).</summary>
    public const string Magnitude = nameof(Magnitude);

    /// <summary>The object's g − r colour in magnitudes (<see cref="float"/>).</summary>
    public const string ColorGR = nameof(ColorGR);

    /// <summary>
    /// Whether the object is in the list of known variables (<see cref="bool"/>). It is present when such a list was
    /// given.
    /// </summary>
    public const string IsKnownVariable = nameof(IsKnownVariable);

    /// <summary>The flux in nJy (vector of <see cref="float"/>). It may be negative.</summary>
    public const string Flux = nameof(Flux);

    /// <summary>The reported error of the flux in nJy (vector of <see cref="float"/>).</summary>
    public const string FluxErr = nameof(FluxErr);

    /// <summary>
    /// The flux on the direct image in nJy (vector of <see cref="float"/>). It is present exactly when
    /// <see cref="Flux"/> is a difference flux.
    /// </summary>
    public const string ScienceFlux = nameof(ScienceFlux);

    /// <summary>The time as a Modified Julian Date (vector of <see cref="double"/>).</summary>
    public const string Mjd = nameof(Mjd);

    /// <summary>The visit's id (vector of <see cref="long"/>), −1 where it is missing.</summary>
    public const string Visit = nameof(Visit);

    /// <summary>The detector's number (vector of <see cref="int"/>), −1 where it is missing.</summary>
    public const string Detector = nameof(Detector);

    /// <summary>The PSF's full width at half maximum in arcseconds (vector of <see cref="float"/>).</summary>
    public const string Seeing = nameof(Seeing);

    /// <summary>The sky background in the visit table's units (vector of <see cref="float"/>).</summary>
    public const string SkyBg = nameof(SkyBg);

    /// <summary>The exposure time in seconds (vector of <see cref="float"/>).</summary>
    public const string ExpTime = nameof(ExpTime);

    /// <summary>The detector's distance from the centre of the focal plane (vector of <see cref="float"/>).</summary>
    public const string DetectorRho = nameof(DetectorRho);

    /// <summary>The cosine of the detector's angle in the focal plane (vector of <see cref="float"/>).</summary>
    public const string DetectorCosPhi = nameof(DetectorCosPhi);

    /// <summary>The sine of the detector's angle in the focal plane (vector of <see cref="float"/>).</summary>
    public const string DetectorSinPhi = nameof(DetectorSinPhi);

    /// <summary>
    /// A <see cref="bool"/>. From <c>FindVariables</c> it says that the object varies. From <c>ScreenTrainingStars</c>
    /// or <c>DetectVariability</c> it says only that training should leave the light curve out.
    /// </summary>
    public const string IsVariable = nameof(IsVariable);

    /// <summary>
    /// Added by <c>UncleScale</c>: the scaled features, measurement by measurement (vector of <see cref="float"/>).
    /// </summary>
    public const string Features = nameof(Features);

    /// <summary>
    /// Added by <c>UncleCalibrate</c>: the factor on the reported error (vector of <see cref="float"/>).
    /// </summary>
    public const string U = nameof(U);

    /// <summary>Added by <c>UncleCalibrate</c>: <see cref="U"/> times <see cref="FluxErr"/>, in nJy.</summary>
    public const string CorrectedFluxErr = nameof(CorrectedFluxErr);

    /// <summary>Added by <c>UncleCalibrate</c> when the model has a flux shift: the shifted flux in nJy.</summary>
    public const string CorrectedFlux = nameof(CorrectedFlux);

    /// <summary>Added by <c>Detrend</c>: the flux in nJy, less the trends that it shares with other stars.</summary>
    public const string DetrendedFlux = nameof(DetrendedFlux);

    /// <summary>Added by <c>Detrend</c>: the calibrated error of <see cref="DetrendedFlux"/>, in nJy.</summary>
    public const string DetrendedFluxErr = nameof(DetrendedFluxErr);

    /// <summary>
    /// Added by <c>Detrend</c>: the part of <see cref="DetrendedFluxErr"/> that is independent from one exposure to the
    /// next, in nJy.
    /// </summary>
    public const string WhiteFluxErr = nameof(WhiteFluxErr);

    /// <summary>Added by <c>Detrend</c>: the flux's distance from its light curve's robust mean, in errors.</summary>
    public const string DetrendedResidual = nameof(DetrendedResidual);

    /// <summary>
    /// Added by <c>Detrend</c>: the rms in nJy of the offset that a night's measurements share (<see cref="float"/>).
    /// </summary>
    public const string NightNoise = nameof(NightNoise);

    /// <summary>
    /// Added by <c>Detrend</c>: the rms in nJy of the noise that lasts for many nights (<see cref="float"/>).
    /// </summary>
    public const string SeasonNoise = nameof(SeasonNoise);

    /// <summary>
    /// Added by <c>Detrend</c>: the days in which the correlation of <see cref="SeasonNoise"/> falls by a factor of e
    /// (<see cref="float"/>).
    /// </summary>
    public const string SeasonDays = nameof(SeasonDays);

    /// <summary>
    /// Added by <c>BinLightCurves</c>: each bin's weighted mean time (vector of <see cref="double"/>).
    /// </summary>
    public const string BinnedMjd = nameof(BinnedMjd);

    /// <summary>
    /// Added by <c>BinLightCurves</c>: each bin's robust mean flux in nJy (vector of <see cref="float"/>).
    /// </summary>
    public const string BinnedFlux = nameof(BinnedFlux);

    /// <summary>
    /// Added by <c>BinLightCurves</c>: the error of <see cref="BinnedFlux"/>, of every timescale, in nJy.
    /// </summary>
    public const string BinnedFluxErr = nameof(BinnedFluxErr);

    /// <summary>
    /// Added by <c>BinLightCurves</c>: each bin's number of measurements (vector of <see cref="int"/>).
    /// </summary>
    public const string BinnedMeasurements = nameof(BinnedMeasurements);

    /// <summary>
    /// Added by <c>Whiten</c>: the n − 1 whitened residuals of n measurements (vector of <see cref="float"/>).
    /// </summary>
    public const string Z = nameof(Z);
}

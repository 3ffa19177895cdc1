using UncleVal;
using UncleVal.MLNetInternals;

namespace Microsoft.ML;

/// <summary>
/// UncleVal's stages on <c>ml.Transforms</c>. They read light curves, as <c>ml.Data.LoadLightCurves</c> gives them.
/// </summary>
public static class UncleValStageExtensions
{
    /// <summary>
    /// Learns the factor u that makes a catalog's flux errors right, and adds U and the corrected error.
    /// </summary>
    /// <param name="catalog"><c>ml.Transforms</c>.</param>
    /// <param name="outputColumnName">The column for the corrected error, in nJy.</param>
    /// <param name="fluxColumnName">The flux in nJy.</param>
    /// <param name="fluxErrColumnName">The reported error in nJy.</param>
    /// <include file="../Examples/UncleCalibrate.xml" path="example"/>
    public static UncleCalibrateEstimator UncleCalibrate(
        this TransformsCatalog catalog,
        string outputColumnName = LightCurveColumns.CorrectedFluxErr,
        string fluxColumnName = LightCurveColumns.Flux,
        string fluxErrColumnName = LightCurveColumns.FluxErr
    ) =>
        catalog.UncleCalibrate(
            new UncleCalibrateOptions
            {
                OutputColumnName = outputColumnName,
                InputColumns = Inputs(fluxColumnName, fluxErrColumnName),
            }
        );

    /// <summary>
    /// Learns the factor u that makes a catalog's flux errors right, and adds U and the corrected error.
    /// </summary>
    /// <param name="catalog"><c>ml.Transforms</c>.</param>
    /// <param name="options">The model, the loss, the cuts and the training run. They are copied.</param>
    /// <exception cref="ArgumentException">
    /// An option is out of range, or does not apply to the model or the loss.
    /// </exception>
    /// <include file="../Examples/UncleCalibrate.xml" path="example"/>
    public static UncleCalibrateEstimator UncleCalibrate(
        this TransformsCatalog catalog,
        UncleCalibrateOptions options
    ) => new(MLNetHost.Of(catalog), options);

    /// <summary>
    /// Marks the light curves that are not quiet enough to train on. It errs towards marking, so it is no list of
    /// variables: for that, use <c>FindVariables</c>.
    /// </summary>
    /// <param name="catalog"><c>ml.Transforms</c>.</param>
    /// <param name="outputColumnName">The column to add.</param>
    /// <param name="fluxColumnName">The flux in nJy.</param>
    /// <param name="fluxErrColumnName">Its error in nJy.</param>
    /// <param name="filter">The tests to apply.</param>
    /// <include file="../Examples/DetectVariability.xml" path="example"/>
    public static DetectVariabilityEstimator DetectVariability(
        this TransformsCatalog catalog,
        string outputColumnName = LightCurveColumns.IsVariable,
        string fluxColumnName = LightCurveColumns.Flux,
        string fluxErrColumnName = LightCurveColumns.FluxErr,
        VariabilityFilter filter = VariabilityFilter.Default
    ) =>
        catalog.DetectVariability(
            new DetectVariabilityOptions
            {
                OutputColumnName = outputColumnName,
                InputColumns = Inputs(fluxColumnName, fluxErrColumnName),
                Filter = filter,
            }
        );

    /// <summary>
    /// Marks the light curves that are not quiet enough to train on. It errs towards marking, so it is no list of
    /// variables: for that, use <c>FindVariables</c>.
    /// </summary>
    /// <param name="catalog"><c>ml.Transforms</c>.</param>
    /// <param name="options">The columns, the filter and its thresholds. They are copied.</param>
    /// <include file="../Examples/DetectVariability.xml" path="example"/>
    public static DetectVariabilityEstimator DetectVariability(
        this TransformsCatalog catalog,
        DetectVariabilityOptions options
    ) => new(options);

    /// <summary>
    /// <c>DetectVariability</c> under a name that says what it is for. It sets IsVariable on the light curves that
    /// training should leave out, which are many more than truly vary.
    /// </summary>
    /// <param name="catalog"><c>ml.Transforms</c>.</param>
    /// <param name="options">Null for the defaults. They are copied.</param>
    /// <include file="../Examples/ScreenTrainingStars.xml" path="example"/>
    public static DetectVariabilityEstimator ScreenTrainingStars(
        this TransformsCatalog catalog,
        DetectVariabilityOptions? options = null
    ) => new(options ?? new DetectVariabilityOptions());

    /// <summary>Adds the scaled features of each measurement.</summary>
    /// <param name="catalog"><c>ml.Transforms</c>.</param>
    /// <param name="outputColumnName">The column to add.</param>
    /// <param name="inputColumnNames">
    /// The numeric columns to scale. Null takes those of the classic inputs that the data has.
    /// </param>
    /// <include file="../Examples/UncleScale.xml" path="example"/>
    public static UncleScaleEstimator UncleScale(
        this TransformsCatalog catalog,
        string outputColumnName = LightCurveColumns.Features,
        string[]? inputColumnNames = null
    ) => catalog.UncleScale(new UncleScaleOptions { OutputColumnName = outputColumnName, Features = inputColumnNames });

    /// <summary>Adds the scaled features of each measurement.</summary>
    /// <param name="catalog"><c>ml.Transforms</c>.</param>
    /// <param name="options">The columns. They are copied.</param>
    /// <include file="../Examples/UncleScale.xml" path="example"/>
    public static UncleScaleEstimator UncleScale(this TransformsCatalog catalog, UncleScaleOptions options) =>
        new(options);

    /// <summary>
    /// Adds each light curve's whitened residuals, which are N(0,1) for a constant star with the right errors.
    /// </summary>
    /// <param name="catalog"><c>ml.Transforms</c>.</param>
    /// <param name="outputColumnName">The column to add.</param>
    /// <param name="fluxColumnName">The flux in nJy.</param>
    /// <param name="fluxErrColumnName">
    /// Its error in nJy: the reported one, or CorrectedFluxErr after calibration.
    /// </param>
    /// <include file="../Examples/Whiten.xml" path="example"/>
    public static WhitenEstimator Whiten(
        this TransformsCatalog catalog,
        string outputColumnName = LightCurveColumns.Z,
        string fluxColumnName = LightCurveColumns.Flux,
        string fluxErrColumnName = LightCurveColumns.FluxErr
    ) =>
        catalog.Whiten(
            new WhitenOptions
            {
                OutputColumnName = outputColumnName,
                InputColumns = Inputs(fluxColumnName, fluxErrColumnName),
            }
        );

    /// <summary>
    /// Adds each light curve's whitened residuals, which are N(0,1) for a constant star with the right errors.
    /// </summary>
    /// <param name="catalog"><c>ml.Transforms</c>.</param>
    /// <param name="options">The columns.</param>
    /// <include file="../Examples/Whiten.xml" path="example"/>
    public static WhitenEstimator Whiten(this TransformsCatalog catalog, WhitenOptions options) => new(options);

    /// <summary>Adds each object's period, as <c>ml.FindPeriods</c> finds it.</summary>
    /// <param name="catalog"><c>ml.Transforms</c>.</param>
    /// <param name="options">Null for the defaults. They are copied.</param>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    /// <include file="../Examples/FindPeriodsStage.xml" path="example"/>
    public static FindPeriodsEstimator FindPeriods(this TransformsCatalog catalog, PeriodSearchOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        return new((options ?? new PeriodSearchOptions()).Checked());
    }

    /// <summary>
    /// The search of <c>ml.FindVariables</c> as a stage, which is saved with its null distributions and works in a
    /// <c>PredictionEngine</c>.
    /// </summary>
    /// <param name="catalog"><c>ml.Transforms</c>.</param>
    /// <param name="options">Null for the defaults. They are copied.</param>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    /// <include file="../Examples/FindVariablesStage.xml" path="example"/>
    public static FindVariablesEstimator FindVariables(
        this TransformsCatalog catalog,
        VariableSearchOptions? options = null
    )
    {
        return new((options ?? new VariableSearchOptions()).Checked());
    }

    private static InputColumnNames Inputs(string flux, string fluxErr) => new() { Flux = flux, FluxErr = fluxErr };
}

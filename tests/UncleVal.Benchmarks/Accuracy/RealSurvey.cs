using MathNet.Numerics.Statistics;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace UncleVal.Benchmarks.Accuracy;

/// <summary>One row of a real survey's light-curve view. A column that the survey lacks is null or NaN.</summary>
internal sealed record RealCurve
{
    public long ObjectId { get; set; }
    public string Band { get; set; } = "";
    public float[] Flux { get; set; } = [];
    public float[] FluxErr { get; set; } = [];
    public float[]? ScienceFlux { get; set; }
    public double[] Mjd { get; set; } = [];
    public long[]? Visit { get; set; }
    public int[]? Detector { get; set; }
    public float[]? Seeing { get; set; }
    public float[]? SkyBg { get; set; }
    public float Extendedness { get; set; } = float.NaN;
    public float ColorGR { get; set; } = float.NaN;
    public double Ra { get; set; } = double.NaN;
    public double Dec { get; set; } = double.NaN;

    public double Brightness() => (ScienceFlux ?? Flux).Where(float.IsFinite).Median();
}

/// <summary>A real catalog of the test data, read with no option but the image.</summary>
/// <param name="Name">What the tables call it.</param>
/// <param name="Path">Its path in the test data.</param>
/// <param name="InMagnitudes">Whether the survey gives magnitudes, in which it is then judged.</param>
/// <param name="Folds">Into how many parts its objects are split. Each is scored by a model of the others.</param>
/// <param name="Image">The flux to read.</param>
internal sealed record RealSurvey(
    string Name,
    string Path,
    bool InMagnitudes,
    int Folds = 2,
    ImageKind Image = ImageKind.Direct
)
{
    private const string Dp1Objects = "dp1/object_collection/object_lc_5arcs";
    private const double MagnitudesPerRelativeFlux = 1.0857362047581294;

    public static RealSurvey ZtfDr19 { get; } = new("ZTF DR19", "surveys/ztf-dr19", InMagnitudes: true);

    public static RealSurvey ZtfDr7 { get; } = new("ZTF DR7, short curves", "surveys/ztf-dr7", InMagnitudes: true);

    public static RealSurvey Catalina { get; } = new("Catalina", "surveys/catalina.parquet", InMagnitudes: true);

    public static RealSurvey Ogle { get; } = new("OGLE", "surveys/ogle-baselines.parquet", InMagnitudes: true);

    public static RealSurvey ZtfLong { get; } = new("ZTF, long curves", "signals/ztf-long.parquet", InMagnitudes: true);

    public static RealSurvey RubinAlerts { get; } =
        new("Rubin alerts", "signals/rubin-alerts.parquet", InMagnitudes: false);

    /// <summary>
    /// The 479 Objects of the sample's margin, and its 80 DiaObjects. They are few, so they have three folds.
    /// </summary>
    public static RealSurvey[] Dp1 { get; } =
    [
        new("DP1 Objects, direct", Dp1Objects, InMagnitudes: false, Folds: 3),
        new("DP1 Objects, difference", Dp1Objects, InMagnitudes: false, Folds: 3, ImageKind.Difference),
        new("DP1 DiaObjects, direct", "dp1/dia_object_collection", InMagnitudes: false, Folds: 3),
        new(
            "DP1 DiaObjects, difference",
            "dp1/dia_object_collection",
            InMagnitudes: false,
            Folds: 3,
            ImageKind.Difference
        ),
    ];

    public static RealSurvey[] All => [ZtfDr19, ZtfDr7, Catalina, Ogle, .. Dp1];

    public override string ToString() => Name;

    public IDataView Load(MLContext ml) =>
        ml.Data.Cache(ml.Data.LoadLightCurves(Needs.Data(Path), new CatalogOptions { Image = Image }));

    public static RealCurve[] Rows(MLContext ml, IDataView curves) =>
        [.. ml.Data.CreateEnumerable<RealCurve>(curves, reuseRowObject: false, ignoreMissingColumns: true)];

    /// <summary>A view of some rows, changed or not, with those of the columns that the original view has.</summary>
    public static IDataView ViewOf(MLContext ml, IEnumerable<RealCurve> rows, DataViewSchema original)
    {
        var definition = SchemaDefinition.Create(typeof(RealCurve));
        definition.RemoveAll(column => original.GetColumnOrNull(column.ColumnName) is null);
        return ml.Data.LoadFromEnumerable(rows, definition);
    }

    public int FoldOf(long objectId) => (int)(((ulong)objectId * 0x9E3779B97F4A7C15) >> 40) % Folds;

    /// <summary>A curve with the reported errors.</summary>
    public JudgedCurve InOwnUnit(RealCurve curve) => InOwnUnit(curve, curve.Flux, curve.FluxErr);

    /// <summary>A curve with other fluxes or errors, given in nJy.</summary>
    public JudgedCurve InOwnUnit(RealCurve curve, float[] flux, float[] error) =>
        InMagnitudes
            ? new(
                Array.ConvertAll(flux, value => 31.4 - (2.5 * Math.Log10(value))),
                [.. error.Zip(flux, (own, value) => MagnitudesPerRelativeFlux * own / value)],
                curve.Brightness()
            )
            : new(
                Array.ConvertAll(flux, value => (double)value),
                Array.ConvertAll(error, value => (double)value),
                curve.Brightness()
            );
}

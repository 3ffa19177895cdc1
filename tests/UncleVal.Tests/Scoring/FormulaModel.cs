using Microsoft.ML;
using UncleVal.Calibration;
using UncleVal.ModelFiles;
using UncleVal.Photometry;

namespace UncleVal.Tests.Scoring;

/// <summary>
/// A model that SQL can check: u is the band's place in the list of bands, times a feature if there is one.
/// </summary>
internal sealed class FormulaModel(
    string bands = "ugrizy",
    string? feature = null,
    float shift = 0,
    ImageKind image = ImageKind.Direct,
    InputColumnNames? inputs = null,
    IVisitScales? scales = null
)
    : ErrorModelTransformer(
        new MLContext(),
        new Formula(bands, feature, shift, scales),
        image,
        new CalibrationColumns(inputs ?? new InputColumnNames())
    )
{
    /// <summary>Scores with this model.</summary>
    public ScoringSummary Score(string input, string output, ScoringOptions? options = null) =>
        new MLContext().ScoreCatalog(this, input, output, options);

    internal override StageFile ToFile() =>
        NewFile("formula").With("formula", json => json.WriteString("bands", string.Concat(Model.Bands!)));

    private sealed class Formula(string bands, string? feature, float shiftBy, IVisitScales? scales) : IErrorModel
    {
        public IReadOnlyList<string> Columns => feature is null ? [] : [feature];

        public IReadOnlyList<string> Bands { get; } =
            bands.Contains(' ') ? bands.Split(' ') : [.. bands.Select(band => band.ToString())];

        public bool ShiftsFlux => shiftBy != 0;

        public IVisitScales? VisitScales => scales;

        public int Evaluate(IMeasurements measurements, Span<float> u, Span<float> shift)
        {
            ReadOnlySpan<float> flux = measurements.Values(LightCurveColumns.Flux);
            ReadOnlySpan<float> error = measurements.Values(LightCurveColumns.FluxErr);
            ReadOnlySpan<float> values = feature is null ? [] : measurements.Values(feature);
            int filled = 0;
            for (int i = 0; i < u.Length; i++)
            {
                int place =
                    measurements.Bands[i] < 0
                        ? 0
                        : 1 + bands.IndexOf(measurements.BandNames[measurements.Bands[i]], StringComparison.Ordinal);
                bool isMissing = feature is not null && float.IsNaN(values[i]);
                u[i] =
                    place > 0 && float.IsFinite(flux[i]) && error[i] > 0
                        ? place * (feature is null || isMissing ? 1 : values[i])
                        : float.NaN;
                filled += isMissing ? 1 : 0;
            }
            shift.Fill(shiftBy);
            return filled;
        }
    }
}

using System.Text.Json;
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.ModelFiles;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Stages;
using UncleVal.Stages.Variability;
using UncleVal.Statistics;
using UncleVal.Variability;

namespace UncleVal;

/// <summary>
/// The fitted <see cref="DetectVariabilityEstimator"/>. A curve with fewer than two usable measurements is constant,
/// as is a row of one measurement in a <c>PredictionEngine</c>. A row whose IsKnownVariable column is true is variable.
/// </summary>
public sealed class DetectVariabilityTransformer : LightCurveTransformer
{
    internal const string Kind = "detectVariability";

    private const string DetectorName = "detector.json";

    private readonly IVariabilityDetector? detector;
    private readonly InputColumnNames names;
    private readonly string output;

    internal DetectVariabilityTransformer(IVariabilityDetector? detector, InputColumnNames names, string output)
    {
        this.detector = detector;
        this.names = names;
        this.output = output;
    }

    internal static DataViewSchema.DetachedColumn[] Outputs(string output) =>
        [new(output, BooleanDataViewType.Instance)];

    internal static DetectVariabilityTransformer Load(StageFile file)
    {
        IVariabilityDetector? Detector(JsonElement json) =>
            json.Member<VariabilityFilter>("filter") switch
            {
                VariabilityFilter.Default => new DefaultDetector(
                    file.GetModel(),
                    json.GetProperty("spread").GetDouble(),
                    CorrelationIn(json)
                ),
                VariabilityFilter.Classic => new ClassicDetector(
                    json.GetProperty("thresholds").Deserialize(ThresholdsJson.Default.ClassicThresholds)!
                ),
                _ => null,
            };
        return new(file.Get(DetectorName, Detector), file.GetInputs(), file.GetOutput(0));
    }

    internal override StageFile ToFile()
    {
        StageFile file = new StageFile(Kind).With(names, output);
        return file.With(DetectorName, json =>
        {
            VariabilityFilter filter = VariabilityFilter.None;
            if (detector is DefaultDetector fitted)
            {
                filter = VariabilityFilter.Default;
                file.With(fitted.Reference.Spec, fitted.Reference.Parameters.All);
                file.Version = 2;
                json.WriteNumber("spread", fitted.Spread);
                json.WriteNumber("correlationMean", fitted.Correlation.Mean);
                json.WriteNumber("correlationSpread", fitted.Correlation.Spread);
            }
            else if (detector is ClassicDetector classic)
            {
                filter = VariabilityFilter.Classic;
                json.WritePropertyName("thresholds");
                JsonSerializer.Serialize(json, classic.Thresholds, ThresholdsJson.Default.ClassicThresholds);
            }
            json.WriteString("filter", filter.ToString());
        });
    }

    internal override StageBinding Bind(DataViewSchema schema)
    {
        // One measurement cannot be seen to vary, so its row need not have the columns that the detector reads.
        bool holdsCurves = schema.HoldsCurves(names);
        IVariabilityDetector? applied = holdsCurves ? detector : null;
        if (holdsCurves)
            schema.RequireCurves(names);
        if (applied is DefaultDetector fitted)
            schema.RequireImage(names, fitted.Reference.Spec.Image);
        var columns = new MeasurementColumns(
            schema,
            names,
            applied?.Columns ?? [],
            readsBand: applied is DefaultDetector
        )
        {
            KnownBands = (applied as DefaultDetector)?.Reference.Spec.Bands,
        };
        DataViewSchema.Column[] known = schema.Has(LightCurveColumns.IsKnownVariable)
            ? [schema.Flag(LightCurveColumns.IsKnownVariable)]
            : [];
        return new StageBinding([.. columns.All, .. known], Outputs(output), row =>
        {
            var measurements = new RowMeasurements(row, columns);
            var curve = new LightCurve(columns.Names);
            ValueGetter<bool>? isKnown = known.Select(row.GetGetter<bool>).SingleOrDefault();
            return
            [
                (ValueGetter<bool>)(
                    (ref varies) =>
                    {
                        varies = false;
                        isKnown?.Invoke(ref varies);
                        if (varies || applied is null)
                            return;
                        measurements.Load();
                        measurements.CopyTo(curve);
                        curve.RemoveUnusable();
                        varies = applied.IsVariable(curve);
                    }
                ),
            ];
        });
    }

    /// <summary>Version 1 took the noise of constant stars to be independent.</summary>
    private static Population CorrelationIn(JsonElement json) =>
        json.TryGetProperty("correlationMean", out JsonElement mean)
            ? new Population(mean.GetDouble(), json.GetProperty("correlationSpread").GetDouble())
            : default;
}

using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Expressions;
using UncleVal.ModelFiles;
using UncleVal.Models;
using UncleVal.Rows;
using UncleVal.Stages;

namespace UncleVal;

/// <summary>
/// The fitted <see cref="UncleScaleEstimator"/>. A light curve of n measurements gives n runs of
/// <see cref="FeatureNames"/> values, and a single measurement a vector of fixed size. A missing value becomes its
/// training mean, so the output holds no NaN.
/// </summary>
public sealed class UncleScaleTransformer : LightCurveTransformer
{
    internal const string Kind = "uncleScale";

    private readonly ModelSpec spec;
    private readonly InputColumnNames names;
    private readonly string output;
    private readonly VectorProgram program;

    internal UncleScaleTransformer(ModelSpec spec, InputColumnNames names, string output)
    {
        this.spec = spec;
        this.names = names;
        this.output = output;
        program = new VectorProgram([ModelInputs.ByColumn(spec).Scaled]);
        FeatureNames =
        [
            .. spec.Features.Select(feature => feature.Column),
            .. spec.Bands.Select(band => $"is_{band}_band"),
        ];
    }

    /// <summary>What each of a measurement's values is: the features, then the band indicators.</summary>
    public IReadOnlyList<string> FeatureNames { get; }

    internal static DataViewSchema.DetachedColumn Output(MeasurementColumns columns, string name, int width) =>
        new(
            name,
            columns.HoldsCurves
                ? new VectorDataViewType(NumberDataViewType.Single, 0, width)
                : new VectorDataViewType(NumberDataViewType.Single, width)
        );

    internal static UncleScaleTransformer Load(StageFile file) =>
        new(file.GetSpec(), file.GetInputs(), file.GetOutput(0));

    internal override StageFile ToFile() => new StageFile(Kind).With(names, output).With(spec, []);

    internal override StageBinding Bind(DataViewSchema schema)
    {
        var columns = new MeasurementColumns(schema, names, spec.Features.Select(feature => feature.Column))
        {
            KnownBands = spec.Bands,
        };
        return new StageBinding(columns.All, [Output(columns, output, FeatureNames.Count)], row =>
        {
            var measurements = new RowMeasurements(row, columns);
            var frame = new VectorProgram.Frame(program);
            return
            [
                (ValueGetter<VBuffer<float>>)(
                    (ref features) =>
                    {
                        measurements.Load();
                        VBufferEditor<float> editor = VBufferEditor.Create(
                            ref features,
                            checked(measurements.Count * FeatureNames.Count)
                        );
                        Scale(measurements, frame, editor.Values);
                        features = editor.Commit();
                    }
                ),
            ];
        });
    }

    private void Scale(RowMeasurements measurements, VectorProgram.Frame frame, Span<float> features)
    {
        int band = Array.IndexOf([.. spec.Bands], measurements.Band);
        if (band < 0)
            throw UnknownBand.Error(measurements.Band, spec.Bands);

        for (int start = 0; start < measurements.Count; start += VectorProgram.Tile)
        {
            int count = Math.Min(VectorProgram.Tile, measurements.Count - start);
            for (int input = 0; input < program.Inputs.Count; input++)
            {
                if (program.Inputs[input] == LightCurveColumns.Band)
                    frame.Input(input).Fill(band);
                else
                    measurements.Values(program.Inputs[input]).Slice(start, count).CopyTo(frame.Input(input));
            }

            frame.Run(count);
            for (int feature = 0; feature < FeatureNames.Count; feature++)
            {
                ReadOnlySpan<float> values = frame.Output(feature);
                for (int i = 0; i < count; i++)
                    features[((start + i) * FeatureNames.Count) + feature] = values[i];
            }
        }
    }
}

using Microsoft.ML.Runtime;
using UncleVal.Calibration;
using UncleVal.ModelFiles;
using UncleVal.Onnx;
using UncleVal.Pipelines;
using UncleVal.Stages;

namespace UncleVal;

/// <summary>
/// Corrects flux errors with an ONNX model. One that UncleVal did not export has no training statistics, so missing
/// values are handled as <see cref="OnnxModelOptions.FillMissingValues"/> says. A model without band inputs scores
/// every band.
/// </summary>
public sealed class OnnxModelTransformer : ErrorModelTransformer
{
    private const string NetworkName = "model.onnx";
    private const string SettingsName = "onnx.json";

    private readonly OnnxErrorModel model;

    internal OnnxModelTransformer(IHostEnvironment host, OnnxErrorModel model, CalibrationColumns columns)
        : base(host, model, model.Settings.Image, columns) => this.model = model;

    /// <summary>The names of the network's inputs, in order.</summary>
    public IReadOnlyList<string> InputNames => model.Settings.InputNames;

    /// <summary>Makes either of this package's stages. <see cref="StageLoader"/> finds it by name.</summary>
    internal static LightCurveTransformer Load(IHostEnvironment host, StageFile file)
    {
        OnnxSettings? settings = file.Get(SettingsName, json =>
            json.TryGetProperty("inputNames", out _)
                ? new OnnxSettings(
                    json.Array("inputNames", name => name.GetString() ?? throw new FormatException()),
                    json.Member<ImageKind>("image"),
                    json.GetProperty("usesTypicalValues").GetBoolean()
                )
                : null
        );
        if (settings is null)
            return new OptionalExposureStage(host);

        var columns = CalibrationColumns.Load(file);
        var network = new OnnxNetwork(ExternalWeights.Embed(file[NetworkName], folder: null));
        return new OnnxModelTransformer(host, new OnnxErrorModel(network, settings, host.Warn), columns);
    }

    /// <summary>The file of the stage that has no network.</summary>
    internal static StageFile EmptyFile() => new StageFile(StageLoader.OnnxKind).With(SettingsName, _ => { });

    internal override StageFile ToFile()
    {
        StageFile file = NewFile(StageLoader.OnnxKind);
        file[NetworkName] = model.Network.Bytes;
        return file.With(SettingsName, json =>
        {
            json.WriteArray("inputNames", InputNames, json.WriteStringValue);
            json.WriteString("image", Image.ToString());
            json.WriteBoolean("usesTypicalValues", model.Settings.UsesTypicalValues);
        });
    }
}

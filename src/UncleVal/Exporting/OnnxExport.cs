using System.Text.Json;
using System.Text.Json.Nodes;
using UncleVal.Expressions;
using UncleVal.ModelFiles;
using UncleVal.Models;

namespace UncleVal.Exporting;

/// <summary>A model as one self-contained ONNX file with the <see cref="OnnxInterface"/>.</summary>
internal static class OnnxExport
{
    private const int IrVersion = 8;

    /// <summary>
    /// The light-curve columns that the input starts with. The indicators of the model's bands follow.
    /// </summary>
    public static string[] Columns(ModelSpec spec) =>
        [
            .. new[] { LightCurveColumns.Flux, LightCurveColumns.FluxErr }
                .Union(spec.Image == ImageKind.Difference ? [LightCurveColumns.ScienceFlux] : [])
                .Union(spec.Features.Select(feature => feature.Column)),
        ];

    public static byte[] Bytes(Model model)
    {
        // As in managed scoring, this is NaN unless the flux is finite and the error finite and positive, and else
        // zero.
        Expr invalid = (Expr.Input(LightCurveColumns.Flux) + model.Inputs.Err.Log()) * 0;
        Expr outputs = model.Formula.Shift is { } shift ? Expr.Concat(model.Formula.U, shift) : model.Formula.U;
        string[] columns = Columns(model.Spec);
        IEnumerable<string> names = columns
            .Select(OnnxInterface.NameOf)
            .Concat(model.Spec.Bands.Select(OnnxInterface.NameOfBand));
        return File(
            OnnxGraph.Of(outputs + invalid, columns, model.Inputs.Bands),
            (OnnxInterface.InputNamesKey, new JsonArray([.. names.Select(name => (JsonNode)name)]).ToJsonString()),
            (OnnxInterface.FormatKey, $"{OnnxInterface.FormatVersion}"),
            (OnnxInterface.ImageKey, JsonNamingPolicy.CamelCase.ConvertName(model.Spec.Image.ToString()))
        );
    }

    /// <summary>A ModelProto.</summary>
    public static byte[] File(ProtoMessage graph, params (string Key, string Value)[] metadata) =>
        new ProtoMessage()
            .Integer(1, IrVersion)
            .Text(2, "UncleVal")
            .Text(3, ProductVersion.Text)
            .Message(7, graph)
            .Message(8, new ProtoMessage().Text(1, "").Integer(2, OnnxGraph.Opset))
            .Each(metadata, (m, entry) => m.Message(14, new ProtoMessage().Text(1, entry.Key).Text(2, entry.Value)))
            .ToArray();
}

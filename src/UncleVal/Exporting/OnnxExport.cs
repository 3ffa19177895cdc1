using System.Text.Json;
using System.Text.Json.Nodes;
using Google.Protobuf;
using UncleVal.Expressions;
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

    public static byte[] Bytes(Model model, bool omitsVisitScales = false)
    {
        // As in managed scoring, this is zero if the flux is finite and the error finite and positive, and else NaN.
        Expr invalid = (Expr.Input(LightCurveColumns.Flux) + model.Inputs.Err.Log()) * 0;
        Expr outputs = model.Formula.Shift is { } shift ? Expr.Concat(model.Formula.U, shift) : model.Formula.U;
        string[] columns = Columns(model.Spec);
        IEnumerable<string> names = columns
            .Select(OnnxInterface.NameOf)
            .Concat(model.Spec.Bands.Select(OnnxInterface.NameOfBand));
        Dictionary<string, string> metadata = new()
        {
            [OnnxInterface.InputNamesKey] = new JsonArray([.. names.Select(name => (JsonNode)name)]).ToJsonString(),
            [OnnxInterface.FormatKey] = $"{OnnxInterface.FormatVersion}",
            [OnnxInterface.ImageKey] = JsonNamingPolicy.CamelCase.ConvertName(model.Spec.Image.ToString()),
        };
        if (omitsVisitScales)
            metadata[OnnxInterface.OmitsKey] = OnnxInterface.VisitScales;
        return File(OnnxGraph.Of(outputs + invalid, columns, model.Inputs.Bands), metadata);
    }

    public static byte[] File(GraphProto graph, Dictionary<string, string> metadata) =>
        new ModelProto
        {
            IrVersion = IrVersion,
            ProducerName = "UncleVal",
            ProducerVersion = ProductVersion.Text,
            Graph = graph,
            OpsetImport =
            {
                new OperatorSetProto { Domain = "", Version = OnnxGraph.Opset },
            },
            MetadataProps = { metadata.Select(entry => new EntryProto { Key = entry.Key, Value = entry.Value }) },
        }.ToByteArray();
}

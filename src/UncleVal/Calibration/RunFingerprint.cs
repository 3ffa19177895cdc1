using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using UncleVal.Fitting;
using UncleVal.ModelFiles;
using UncleVal.Models;
using UncleVal.Photometry;

namespace UncleVal.Calibration;

/// <summary>
/// Tells whether a checkpoint belongs to a run. It covers only the options that are not at their defaults, and no
/// computed value, so neither a new option in a later release nor another processor changes it.
/// </summary>
internal static class RunFingerprint
{
    public static string Of(UncleCalibrateOptions options, int seed, ModelSpec spec, TrainingData data)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        IEnumerable<string> settings = Leaves(options)
            .Except(Leaves(new UncleCalibrateOptions()))
            .Order(StringComparer.Ordinal);
        IEnumerable<string> shape = spec.Features.Select(feature => feature.Column).Concat(spec.Bands);
        hash.AppendData(Encoding.UTF8.GetBytes(string.Join('\n', settings.Concat(shape))));
        hash.AppendData(
            FloatBytes.From([
                seed & 0xffff,
                seed >> 16,
                .. spec.ExtraBasis.SelectMany(basis => new float[] { basis.First, basis.Second ?? -1 }),
            ])
        );
        hash.AppendData(FloatBytes.From(options.WarmStart?.Trained.Parameters.Flatten()));
        foreach (CurveSet curves in new[] { data.Training, data.Validation })
        {
            hash.AppendData(FloatBytes.From([curves.Curves.Count]));
            foreach (LightCurve curve in curves.Curves)
            {
                for (int column = 0; column < curve.Columns.Count; column++)
                    hash.AppendData(MemoryMarshal.AsBytes(curve.Column(column)));
            }
        }
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private static IEnumerable<string> Leaves(UncleCalibrateOptions options) =>
        Leaves("", JsonSerializer.SerializeToElement(options, CalibrationJson.Default.UncleCalibrateOptions));

    private static IEnumerable<string> Leaves(string path, JsonElement value) =>
        value.ValueKind == JsonValueKind.Object
            ? value.EnumerateObject().SelectMany(member => Leaves($"{path}.{member.Name}", member.Value))
            : [$"{path}={value.GetRawText()}"];
}

using System.Buffers;
using UncleVal.Exporting;
using UncleVal.Photometry;

namespace UncleVal.Onnx;

/// <summary>What must be known besides the network.</summary>
/// <param name="InputNames">The input's columns, as <see cref="OnnxInterface"/> names them.</param>
/// <param name="Image">The image that the model is for.</param>
/// <param name="UsesTypicalValues">
/// Whether <see cref="TypicalValues"/> stand in for missing ones, or else the network gets NaN.
/// </param>
internal sealed record OnnxSettings(IReadOnlyList<string> InputNames, ImageKind Image, bool UsesTypicalValues);

/// <summary>Lays measurements out as a network's input.</summary>
internal sealed class OnnxErrorModel : IErrorModel
{
    private readonly (string Column, string? Band)[] inputs;
    private readonly Action<string> warn;
    private int warned;

    public OnnxErrorModel(OnnxNetwork network, OnnxSettings settings, Action<string> warn)
    {
        if (settings.InputNames.Count != network.Inputs)
        {
            throw new UncleValException(
                $"The ONNX model takes {network.Inputs} inputs, but {settings.InputNames.Count} are named. "
                    + "Export it again."
            );
        }
        Network = network;
        Settings = settings;
        this.warn = warn;
        inputs =
        [
            .. settings.InputNames.Select(name =>
                (string.Intern(OnnxInterface.ColumnOf(name)), OnnxInterface.BandOf(name))
            ),
        ];
        Columns =
        [
            .. inputs
                .Where(input => input.Band is null)
                .Select(input => input.Column)
                .Union([LightCurveColumns.Flux, LightCurveColumns.FluxErr]),
        ];
        Bands = inputs.Select(input => input.Band).OfType<string>().Distinct().ToArray() is [_, ..] bands
            ? bands
            : null;
    }

    public OnnxNetwork Network { get; }

    public OnnxSettings Settings { get; }

    public IReadOnlyList<string> Columns { get; }

    public IReadOnlyList<string>? Bands { get; }

    public bool ShiftsFlux => Network.Outputs == 2;

    public int Evaluate(IMeasurements measurements, Span<float> u, Span<float> shift)
    {
        int filled = 0;
        float[] matrix = ArrayPool<float>.Shared.Rent(Network.MaxRows * inputs.Length);
        for (int start = 0; start < measurements.Count; start += Network.MaxRows)
        {
            int count = Math.Min(Network.MaxRows, measurements.Count - start);
            filled += LayOut(measurements, start, count, matrix);
            Network.Run(matrix, u.Slice(start, count), ShiftsFlux ? shift.Slice(start, count) : default);
        }
        ArrayPool<float>.Shared.Return(matrix);

        MarkInvalid(measurements, u, shift);
        if (filled > 0 && Settings.UsesTypicalValues && Interlocked.Exchange(ref warned, 1) == 0)
        {
            warn(
                "Some measurements lack an input of the ONNX model. "
                    + "It has no training statistics, so values typical of Rubin's DP1 stand in."
            );
        }

        return filled;
    }

    /// <summary>Returns the number of rows in which a value is missing, other than the flux and its error.</summary>
    private int LayOut(IMeasurements measurements, int start, int count, float[] matrix)
    {
        ReadOnlySpan<int> codes = measurements.Bands.Slice(start, count);
        IReadOnlyList<string> names = measurements.BandNames;
        Span<bool> lacks = stackalloc bool[count];
        for (int k = 0; k < inputs.Length; k++)
        {
            (string column, string? band) = inputs[k];
            if (band is not null)
            {
                for (int i = 0; i < count; i++)
                    matrix[(i * inputs.Length) + k] = codes[i] >= 0 && names[codes[i]] == band ? 1 : 0;
                continue;
            }

            ReadOnlySpan<float> values = measurements.Values(column).Slice(start, count);
            bool isFeature = column is not (LightCurveColumns.Flux or LightCurveColumns.FluxErr);
            bool isPositive =
                column is LightCurveColumns.SkyBg or LightCurveColumns.Seeing or LightCurveColumns.ExpTime;
            for (int i = 0; i < count; i++)
            {
                float value = values[i];
                if (isFeature && (!float.IsFinite(value) || (isPositive && value <= 0)))
                {
                    lacks[i] = true;
                    string bandName = codes[i] < 0 ? "" : names[codes[i]];
                    value = Settings.UsesTypicalValues ? TypicalValues.Of(column, bandName) : float.NaN;
                }
                matrix[(i * inputs.Length) + k] = value;
            }
        }
        return lacks.Count(true);
    }

    private void MarkInvalid(IMeasurements measurements, Span<float> u, Span<float> shift)
    {
        ReadOnlySpan<float> flux = measurements.Values(LightCurveColumns.Flux);
        ReadOnlySpan<float> err = measurements.Values(LightCurveColumns.FluxErr);
        ReadOnlySpan<int> codes = measurements.Bands;
        bool[] takesCode = [Bands is null, .. measurements.BandNames.Select(band => Bands?.Contains(band) != false)];
        for (int i = 0; i < flux.Length; i++)
        {
            if (float.IsFinite(flux[i]) && err[i] is > 0 and < float.PositiveInfinity && takesCode[codes[i] + 1])
                continue;
            u[i] = float.NaN;
            if (ShiftsFlux)
                shift[i] = float.NaN;
        }
    }
}

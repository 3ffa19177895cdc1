using UncleVal.Conventions;
using UncleVal.Photometry;
using UncleVal.Tables;

namespace UncleVal.LightCurves.Measurements;

/// <summary>Turns a batch's stored photometry into nJy.</summary>
internal sealed class FluxConversion(BoundBatch batch)
{
    /// <summary>Magnitudes, errors and zero points such as 99.99 and −999 stand for a missing value.</summary>
    private const double MagnitudeSentinel = 90;

    private readonly Catalog catalog = batch.Binding.Catalog;
    private readonly ColumnRoles roles = batch.Binding.Catalog.Roles;

    private PhotometryUnits Units => batch.Binding.Units;

    /// <summary>The columns besides the photometry that a conversion reads.</summary>
    public static IEnumerable<TableColumn> Inputs(ColumnRoles roles, PhotometryUnits units)
    {
        if (units.NeedsZeroPoints && roles.ZeroPoint is { } zeroPoint)
            yield return zeroPoint;
        if (HasMagnitudeSystem(roles, units))
            yield return roles.MagnitudeSystem!;
        if (roles.Sign is { } sign)
            yield return sign;
    }

    public float[] Flux() => InNanoJanskys(LightCurveColumns.Flux, roles.Flux, Units.IsMagnitude, Units.FluxScale);

    /// <summary>The flux on the direct image in nJy, or 0 if the catalog has only difference flux.</summary>
    public float[] ScienceFlux()
    {
        PhotometryUnits units = batch.Binding.ScienceUnits;
        if (roles.ScienceFlux is { } science)
            return InNanoJanskys(LightCurveColumns.ScienceFlux, science, units.IsMagnitude, units.FluxScale);
        if (!batch.IsCached(LightCurveColumns.ScienceFlux, batch.Count, out float[] zeros))
            Array.Clear(zeros);
        return zeros;
    }

    public float[] FluxErr()
    {
        if (!Units.IsMagnitude)
            return InNanoJanskys(LightCurveColumns.FluxErr, roles.Error, isMagnitude: false, Units.ErrorScale);
        if (!batch.IsCached(LightCurveColumns.FluxErr, batch.Count, out float[] errors))
        {
            float[] flux = Flux();
            double[] stored = batch.PerMeasurement(roles.Error).Doubles();
            for (int i = 0; i < batch.Count; i++)
            {
                double magErr = stored[i] * Units.ErrorScale;
                double error = Math.Abs(flux[i]) * magErr / Magnitudes.PerRelativeFlux;
                errors[i] = magErr < MagnitudeSentinel ? (float)error : float.NaN;
            }
        }
        return errors;
    }

    private static bool HasMagnitudeSystem(ColumnRoles roles, PhotometryUnits units) =>
        (units.NeedsZeroPoints || units.IsMagnitude) && roles.MagnitudeSystem is { Kind: ValueKind.Text };

    private float[] InNanoJanskys(string key, TableColumn column, bool isMagnitude, double scale)
    {
        double[]? factors = Factors();
        if (!isMagnitude && scale == 1 && factors is null)
            return batch.PerMeasurement(column).Floats();
        if (batch.IsCached(key, batch.Count, out float[] flux))
            return flux;
        double[] stored = batch.PerMeasurement(column).Doubles();
        for (int i = 0; i < batch.Count; i++)
        {
            double value = stored[i] * scale;
            if (isMagnitude)
                value = FluxOfMagnitude(value);
            flux[i] = (float)(factors is null ? value : value * factors[i]);
        }
        return flux;
    }

    private static double FluxOfMagnitude(double magnitude) =>
        Math.Abs(magnitude) < MagnitudeSentinel ? Magnitudes.ToFlux(magnitude) : double.NaN;

    /// <summary>
    /// Each measurement's factor for its zero point, magnitude system and sign. Null if the catalog has none of these.
    /// </summary>
    private double[]? Factors()
    {
        bool hasSystem = HasMagnitudeSystem(roles, Units);
        bool isVega = roles.Survey.IsVega && Units.IsMagnitude;
        if (!Units.NeedsZeroPoints && !hasSystem && !isVega && roles.Sign is null)
            return null;
        if (batch.IsCached(nameof(Factors), batch.Count, out double[] buffer))
            return buffer;

        Span<double> factors = buffer.AsSpan(0, batch.Count);
        factors.Fill(1);
        if (Units.NeedsZeroPoints)
            ApplyZeroPoints(factors);
        if (hasSystem && batch.PerMeasurement(roles.MagnitudeSystem!).Data is TextData systems)
            ApplySystems(factors, systems);
        else if (isVega && BandNames.VegaOffset(catalog.SoleBand) is { } offset)
            factors.Fill(Math.Pow(10, -0.4 * offset));
        if (roles.Sign is { } sign)
        {
            double[] isPositive = batch.PerMeasurement(sign).Doubles();
            for (int i = 0; i < factors.Length; i++)
                factors[i] *= isPositive[i] <= 0 ? -1 : 1;
        }
        return buffer;
    }

    private void ApplyZeroPoints(Span<double> factors)
    {
        if (roles.ZeroPoint is { } column)
        {
            double[] zeroPoints = batch.PerMeasurement(column).Doubles();
            for (int i = 0; i < factors.Length; i++)
                factors[i] = FluxOfMagnitude(zeroPoints[i]);
            return;
        }
        double OfBand(string band) =>
            FluxOfMagnitude(roles.Survey.ZeroPointsByBand.GetValueOrDefault(band, double.NaN));
        double[] byCodePlusOne = [double.NaN, .. batch.BandNames.Select(OfBand)];
        ReadOnlySpan<int> bands = batch.Bands;
        for (int i = 0; i < factors.Length; i++)
            factors[i] = byCodePlusOne[bands[i] + 1];
    }

    private void ApplySystems(Span<double> factors, TextData systems)
    {
        ReadOnlySpan<int> bands = batch.Bands;
        for (int i = 0; i < factors.Length; i++)
        {
            string? system = systems[i]?.Trim();
            if (string.IsNullOrEmpty(system) || system.Equals("ab", StringComparison.OrdinalIgnoreCase) || bands[i] < 0)
                continue;
            string band = batch.BandNames[bands[i]];
            if (system.Equals("vega", StringComparison.OrdinalIgnoreCase) && BandNames.VegaOffset(band) is { } offset)
            {
                factors[i] *= Math.Pow(10, -0.4 * offset);
                catalog.Warn(
                    $"'{catalog.Name}' has Vega magnitudes, which are turned into AB with the offsets of standard "
                        + "filters. Where a light curve mixes both systems, check that no step is left.",
                    nameof(BandNames.VegaOffset)
                );
                continue;
            }
            catalog.Warn(
                $"In '{catalog.Name}', the offset to AB of the system '{system}' in band '{band}' is not known, so "
                    + "none is applied. Convert those rows to AB if a light curve mixes systems."
            );
        }
    }
}

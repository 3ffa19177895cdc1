using System.Runtime.CompilerServices;
using UncleVal.Conventions;
using UncleVal.LightCurves.Measurements;

namespace UncleVal.Writing.Columns;

/// <summary>
/// Turns new fluxes and errors in nJy into a batch's own units. It works from the ratios of stored to converted values,
/// so it needs no zero point, and each row may have its own. An unchanged value comes back exactly as it is stored.
/// </summary>
internal readonly struct StoredUnits(BoundBatch batch)
{
    private readonly PhotometryUnits units = batch.Binding.Units;
    private readonly double[] storedValues = batch.PerMeasurement(batch.Binding.Catalog.Roles.Flux).Doubles();
    private readonly double[] storedErrors = batch.PerMeasurement(batch.Binding.Catalog.Roles.Error).Doubles();
    private readonly float[] fluxes = batch.Flux();
    private readonly float[] errors = batch.FluxErr();

    /// <summary>Measurement i's value. As a magnitude it is not finite where the flux is not positive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Value(int i, double flux)
    {
        if (units.IsMagnitude)
            return storedValues[i] - (2.5 * Math.Log10(flux / fluxes[i]) / units.FluxScale);

        // The error gives the ratio because it is never zero, but its unit may differ from the value's.
        double valuePerNanoJansky = storedErrors[i] / errors[i] * units.ErrorScale / units.FluxScale;
        return storedValues[i] + ((flux - fluxes[i]) * valuePerNanoJansky);
    }

    /// <summary>A residual in errors. As a magnitude's it is positive for a faint value, as the magnitude is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Residual(float flux, float error, float residual)
    {
        double signalToNoise = flux / error;
        return units.IsMagnitude ? signalToNoise * Math.Log(1 - (residual / signalToNoise)) : residual;
    }

    /// <summary>Measurement i's error. As a magnitude's it is NaN where the flux is not positive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Error(int i, double flux, double error)
    {
        double scaled = storedErrors[i] * (error / errors[i]);
        if (!units.IsMagnitude)
            return scaled;
        return flux / fluxes[i] > 0 ? scaled * (fluxes[i] / flux) : double.NaN;
    }
}

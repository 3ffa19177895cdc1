namespace UncleVal.Applicability;

/// <summary>The values that a column had in training, in the column's own unit.</summary>
/// <param name="Column">The column, by its standard name.</param>
/// <param name="Band">The band that they were in, or null for all bands together.</param>
/// <param name="Low">The low end.</param>
/// <param name="Median">The typical value.</param>
/// <param name="High">The high end.</param>
internal sealed record ValueRange(string Column, string? Band, float Low, float Median, float High)
{
    /// <summary>Ratios from 8,192 upwards share the last bin.</summary>
    public const int MaxSignalBin = 11;

    /// <summary>
    /// A flux below eight times its error adds little to that error, so such fluxes share the first bin.
    /// </summary>
    private const float FaintSignal = 4;

    /// <summary>
    /// For the flux error, the <see cref="SignalBinOf"/> the measurements. It is 0 for any other column.
    /// </summary>
    public int SignalBin { get; init; }

    /// <summary>
    /// Numbers the octaves of the signal-to-noise ratio. The ratio does not depend on the unit of flux, so errors in
    /// the same bin can be compared however bright the stars of either catalog are.
    /// </summary>
    public static int SignalBinOf(float scienceFlux, float error)
    {
        float signal = scienceFlux / error;
        return signal > FaintSignal ? (int)Math.Min(MathF.Log2(signal / FaintSignal), MaxSignalBin) : 0;
    }
}

namespace UncleVal.Evaluation;

/// <summary>The place of a cell: a band, a magnitude bin, both or neither.</summary>
internal readonly record struct CellKey(string? Band, MagnitudeBin? Bin)
{
    public string Name =>
        Band is null ? Bin?.ToString() ?? "all" : Labels.Printable(Band) + (Bin is null ? "" : $", {Bin}");

    public bool IsTooFaint => Bin is { IsTooFaint: true };

    public double? MagnitudeMin => IsTooFaint ? null : Bin?.Min;

    public double? MagnitudeMax => IsTooFaint ? null : Bin?.Max;
}

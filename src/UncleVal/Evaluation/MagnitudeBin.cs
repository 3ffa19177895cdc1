namespace UncleVal.Evaluation;

/// <summary>The magnitudes from Index·Width up to (Index + 1)·Width, or, after all of those, no magnitude.</summary>
internal readonly record struct MagnitudeBin(int Index, double Width)
{
    public bool IsTooFaint => Index == int.MaxValue;

    public double Min => Math.Round(Index * Width, 9);

    public double Max => Math.Round((Index + 1.0) * Width, 9);

    public static MagnitudeBin Of(double magnitude, double width) =>
        new(double.IsFinite(magnitude) ? (int)Math.Floor(magnitude / width) : int.MaxValue, width);

    public override string ToString() => IsTooFaint ? "too faint" : FormattableString.Invariant($"{Min}-{Max} mag");
}

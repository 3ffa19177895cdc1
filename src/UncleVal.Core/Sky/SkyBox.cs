namespace UncleVal.Sky;

internal sealed class SkyBox : SkyRegion
{
    private readonly double west;
    private readonly double east;
    private readonly double south;
    private readonly double north;
    private readonly bool goesRound;

    public SkyBox(double raMin, double raMax, double decMin, double decMax)
    {
        Checked(raMin, decMin);
        Checked(raMax, decMax);
        goesRound = raMax - raMin >= 360;
        (west, east) = goesRound ? (0, 360) : (SkyPoint.WrapRa(raMin), SkyPoint.WrapRa(raMax));
        south = decMin;
        north = decMax;
        if (south >= north || west == east)
        {
            throw new ArgumentException(
                $"The {this} is empty. Give two different RAs, then the lower and the higher declination."
            );
        }
    }

    public override string ToString() =>
        FormattableString.Invariant($"box of RA {west} to {east} and declination {south} to {north}");

    private protected override bool Holds(double ra, double dec) =>
        dec >= south && dec <= north && (Math.Abs(dec) == 90 || Spans(SkyPoint.WrapRa(ra)));

    private protected override double AngleFrom(SkyPoint point) =>
        Spans(point.Ra)
            ? double.DegreesToRadians(Math.Max(south - point.Dec, point.Dec - north))
            : Math.Min(AngleToSide(point, west), AngleToSide(point, east));

    private bool Spans(double ra) => goesRound || (west < east ? ra >= west && ra <= east : ra >= west || ra <= east);

    /// <summary>A side is taken in halves, because from pole to pole there is no shorter arc.</summary>
    private double AngleToSide(SkyPoint point, double ra)
    {
        SkyPoint middle = SkyPoint.FromDegrees(ra, (south + north) / 2);
        return Math.Min(
            point.AngleToArc(SkyPoint.FromDegrees(ra, south), middle),
            point.AngleToArc(middle, SkyPoint.FromDegrees(ra, north))
        );
    }
}

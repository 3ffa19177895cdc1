namespace UncleVal.Sky;

internal sealed class SkyCone : SkyRegion
{
    private readonly SkyPoint centre;
    private readonly double radius;
    private readonly string description;

    public SkyCone(double ra, double dec, double radiusArcsec)
    {
        centre = Checked(ra, dec);
        if (!(radiusArcsec > 0 && double.IsFinite(radiusArcsec)))
        {
            throw new ArgumentException(
                "A cone's radius must be a positive number of arcseconds.",
                nameof(radiusArcsec)
            );
        }

        radius = radiusArcsec * SkyPoint.RadiansPerArcsec;
        description = FormattableString.Invariant($"cone of {radiusArcsec} arcsec around ({ra}, {dec})");
    }

    public override string ToString() => description;

    private protected override double AngleFrom(SkyPoint point) => centre.AngleTo(point) - radius;
}

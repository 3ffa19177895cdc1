using UncleVal.Conventions;
using UncleVal.Conventions.Surveys;

namespace UncleVal;

/// <summary>
/// How to read a catalog. With nothing set, the survey and the columns are recognised by the columns' names.
/// </summary>
public sealed record CatalogOptions
{
    /// <summary>
    /// The flux to read. Null means the model's own kind where a model is applied, and otherwise the direct flux, or
    /// the difference flux of a catalog that has only that.
    /// </summary>
    public ImageKind? Image { get; set; }

    /// <summary>
    /// The survey whose column names, units, band codes and flags apply, such as "ztf" or "gaia", or "none" for a plain
    /// table. Null recognises it by the columns.
    /// </summary>
    public string? Survey { get; set; }

    /// <summary>
    /// The unit of the fluxes and their errors, such as "mJy" or "mag". It overrides what the file and the survey say.
    /// </summary>
    public string? FluxUnit { get; set; }

    /// <summary>
    /// The AB magnitude of a flux of 1, for fluxes in counts. It overrides what the file and the survey say.
    /// </summary>
    public double? ZeroPoint { get; set; }

    /// <summary>
    /// The bands to keep, or null for all. A single band also names the band of a catalog that has no band column.
    /// </summary>
    public IReadOnlyList<string>? Bands { get; set; }

    /// <summary>
    /// The columns that make a measurement unusable when they are true, nonzero or null, in place of the usual ones.
    /// Null keeps the usual ones, and an empty list applies none.
    /// </summary>
    public IReadOnlyList<string>? Flags { get; set; }

    /// <summary>Whether to drop a light curve whose object lacks a magnitude or an extendedness in its band.</summary>
    public bool RequireObjectProperties { get; set; }

    /// <summary>
    /// The columns to use where the conventions find none, or the wrong one. A nested column may be named
    /// "nest.column".
    /// </summary>
    public IDictionary<ColumnRole, string> Columns { get; set; } = new Dictionary<ColumnRole, string>();

    /// <summary>The nested column that holds the light curves. Null prefers forced photometry.</summary>
    public string? Nest { get; set; }

    /// <summary>
    /// The path of a table with a row for each visit and detector. Null looks for Rubin's own beside the catalog.
    /// </summary>
    public string? Visits { get; set; }

    /// <summary>
    /// The path of a table or HATS catalog of object properties. It is joined by id where it has the catalog's ids, and
    /// by position otherwise.
    /// </summary>
    public string? Objects { get; set; }

    /// <summary>
    /// The path of a table or HATS catalog of known variables, which adds
    /// <see cref="LightCurveColumns.IsKnownVariable"/>. It is joined by position where both have positions, and by id
    /// otherwise.
    /// </summary>
    public string? KnownVariables { get; set; }

    /// <summary>
    /// The radius of a join by position, in arcseconds, up to 3,600. Null means 1. Setting it joins
    /// <see cref="Objects"/> by position even where ids would do.
    /// </summary>
    public double? MatchRadiusArcsec { get; set; }

    /// <summary>
    /// "comcam", "lsstcam", or the path of a table with the columns detector, x and y. Null tells Rubin's two cameras
    /// apart by their detector numbers, and gives the detectors of other surveys no positions.
    /// </summary>
    public string? DetectorCenters { get; set; }

    /// <summary>
    /// The part of the sky to read, or null for all of it. HATS partitions outside it are never opened.
    /// </summary>
    public SkyRegion? Region { get; set; }

    /// <summary>
    /// The processes that share the catalog, each reading objects that no other does. Null reads it all.
    /// </summary>
    public Cluster? Cluster { get; set; }

    /// <summary>
    /// Whether a row that cannot be read, such as one with too few fields, is an error among several files too. By
    /// default it is skipped there, with a warning.
    /// </summary>
    public bool Strict { get; set; }

    /// <summary>
    /// Whether an object without a usable measurement still has a row, in some band, with empty vectors.
    /// </summary>
    public bool KeepsEmptyObjects { get; set; }

    /// <summary>What the model that will be applied expects, or null.</summary>
    internal ModelNeeds? Model { get; set; }

    internal bool IgnoresBandsInPaths { get; set; }

    internal bool NamesValue => (ColumnFor(ColumnRole.Flux) ?? ColumnFor(ColumnRole.Mag)) is not null;

    internal bool NamesUnit => FluxUnit is not null || ZeroPoint is not null;

    /// <summary>A checked copy, which later changes to this one do not reach.</summary>
    internal CatalogOptions Copy()
    {
        if (Image is { } image && !Enum.IsDefined(image))
            throw new ArgumentException("The image must be direct or difference.", nameof(Image));
        if (Bands is not null && (Bands.Count == 0 || Bands.Any(string.IsNullOrWhiteSpace)))
            throw new ArgumentException("Name at least one band, and no blank one.", nameof(Bands));
        if (Flags is not null && Flags.Any(string.IsNullOrWhiteSpace))
            throw new ArgumentException("A flag's name cannot be blank.", nameof(Flags));
        if (
            Columns is null
            || (
                Columns.Count > 0
                && Columns.Any(pair => !Enum.IsDefined(pair.Key) || string.IsNullOrWhiteSpace(pair.Value))
            )
        )
        {
            throw new ArgumentException("Each column needs a role and a name.", nameof(Columns));
        }
        if (
            Columns.ContainsKey(ColumnRole.Flux)
            && (Columns.ContainsKey(ColumnRole.Mag) || Columns.ContainsKey(ColumnRole.MagErr))
        )
        {
            throw new ArgumentException(
                "Name the flux and its error, or the magnitude and its error, but not a mixture.",
                nameof(Columns)
            );
        }

        if (MatchRadiusArcsec is not (null or (> 0 and <= 3600)))
        {
            throw new ArgumentException(
                "The match radius must be above 0 and at most 3600 arcseconds.",
                nameof(MatchRadiusArcsec)
            );
        }

        CheckSurveyAndUnit();

        var copy = this with { };
        copy.Bands = Bands?.Select(band => band.Trim()).ToArray();
        copy.Flags = Flags?.ToArray();
        copy.Columns = new Dictionary<ColumnRole, string>(Columns);
        return copy;
    }

    /// <summary>The column that the user named for a role, or null.</summary>
    internal string? ColumnFor(ColumnRole role) => Columns.TryGetValue(role, out string? name) ? name : null;

    private void CheckSurveyAndUnit()
    {
        if (Survey is not null && KnownSurveys.Named(Survey).Count == 0)
        {
            throw new ArgumentException(
                $"There is no survey '{Survey}'. {Spelling.Suggestion(Survey, KnownSurveys.Choices)}"
                    + $"CatalogOptions.Survey takes: {string.Join(", ", KnownSurveys.Choices)}."
            );
        }
        if (FluxUnit is not null && UnitNames.Parse(FluxUnit) is null)
        {
            throw new ArgumentException(
                $"'{FluxUnit}' is no unit of flux. CatalogOptions.FluxUnit takes nJy, uJy, mJy, Jy, nanomaggy, "
                    + "erg/s/cm2/Hz, W/m2/Hz or mag; for counts, give CatalogOptions.ZeroPoint."
            );
        }

        // Beyond this a flux of 1 is outside the range of a float, or nearly.
        const double MaxZeroPoint = 60;
        if (ZeroPoint is { } zeroPoint && !(Math.Abs(zeroPoint) <= MaxZeroPoint))
            throw new ArgumentException("CatalogOptions.ZeroPoint must be the magnitude of a flux of 1, such as 25.");
        if (FluxUnit is not null && ZeroPoint is not null)
            throw new ArgumentException("Give only one of CatalogOptions.FluxUnit and CatalogOptions.ZeroPoint.");
    }
}

/// <summary>The bands that a model knows, and the columns of the light-curve view that it reads.</summary>
internal sealed record ModelNeeds(IReadOnlyList<string> Bands, IReadOnlyList<string> Columns);

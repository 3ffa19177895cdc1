namespace UncleVal;

/// <summary>
/// What a catalog holds within the selected region, and what is left of it after the cuts. <see cref="Measurements"/>
/// is <see cref="UsableMeasurements"/> plus what all <see cref="Cuts"/> removed.
/// </summary>
public sealed class CatalogSummary
{
    internal CatalogSummary() { }

    /// <summary>The layout in a few words, such as "HATS collection, nested".</summary>
    public string Layout { get; internal init; } = "";

    /// <summary>The number of files that were read.</summary>
    public int Files { get; internal init; }

    /// <summary>The survey that was recognised or named, such as "ZTF"; null for a plain table.</summary>
    public string? Survey { get; internal init; }

    /// <summary>The unit of the first file's fluxes or magnitudes in words, such as "uJy" or "nJy (assumed)".</summary>
    public string Unit { get; internal init; } = "";

    /// <summary>
    /// The median flux of the usable measurements in nJy, or NaN without any. It is exact for up to 100,000, and
    /// within 0.4% for more.
    /// </summary>
    public double MedianFlux { get; internal init; }

    /// <summary>The same for their errors.</summary>
    public double MedianFluxErr { get; internal init; }

    /// <summary>What was decided on the user's behalf, such as that a file's name is its object's id.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>The kind of flux that was read.</summary>
    public ImageKind Image { get; internal init; }

    /// <summary>The catalog's column of fluxes or magnitudes.</summary>
    public string FluxColumn { get; internal init; } = "";

    /// <summary>The catalog's column of errors.</summary>
    public string ErrorColumn { get; internal init; } = "";

    /// <summary>The different objects, with or without a usable measurement.</summary>
    public long Objects { get; internal init; }

    /// <summary>
    /// The rows of a nested catalog that repeat an earlier row's object, as alerts and the rows of a margin catalog do.
    /// </summary>
    public long RepeatedRows { get; internal init; }

    /// <summary>The measurements as stored, with flagged and repeated ones.</summary>
    public long Measurements { get; internal init; }

    /// <summary>The measurements that pass every cut, a repeated one counted once.</summary>
    public long UsableMeasurements { get; internal init; }

    /// <summary>The different pairs of an object and a band that have a usable measurement.</summary>
    public long LightCurves { get; internal init; }

    /// <summary>The counts of each band, ugrizy first.</summary>
    public IReadOnlyList<BandCount> Bands { get; internal init; } = [];

    /// <summary>
    /// Every flag that was applied, and every other cut that removed something, in the order of applying.
    /// </summary>
    public IReadOnlyList<CutCount> Cuts { get; internal init; } = [];

    /// <summary>
    /// The further flags that the survey recommends. What they remove is among the <see cref="UsableMeasurements"/>,
    /// and is left out of training and evaluation unless the variability filter is the classic one.
    /// </summary>
    public IReadOnlyList<CutCount> RecommendedCuts { get; internal init; } = [];

    /// <summary>
    /// The flags that were not applied, to the whole catalog or to some of its files, because the column is not there.
    /// </summary>
    public IReadOnlyList<string> MissingFlags { get; internal init; } = [];

    /// <summary>The path of the visit table, or null when none is joined.</summary>
    public string? VisitTable { get; internal init; }

    /// <summary>The usable measurements that have a row in <see cref="VisitTable"/>.</summary>
    public long MeasurementsInVisitTable { get; internal init; }

    /// <summary>The path of the object table, or null when none is joined.</summary>
    public string? ObjectTable { get; internal init; }

    /// <summary>The light curves whose object was found in <see cref="ObjectTable"/>.</summary>
    public long LightCurvesInObjectTable { get; internal init; }

    /// <summary>The light curves whose object is in <see cref="CatalogOptions.KnownVariables"/>.</summary>
    public long KnownVariableLightCurves { get; internal init; }
}

/// <summary>What a catalog holds in one band.</summary>
public sealed class BandCount
{
    internal BandCount(string band, long measurements, long usableMeasurements, long lightCurves)
    {
        Band = band;
        Measurements = measurements;
        UsableMeasurements = usableMeasurements;
        LightCurves = lightCurves;
    }

    /// <summary>The band's name.</summary>
    public string Band { get; }

    /// <summary>Its measurements as stored.</summary>
    public long Measurements { get; }

    /// <summary>Those that pass every cut.</summary>
    public long UsableMeasurements { get; }

    /// <summary>Its light curves with a usable measurement.</summary>
    public long LightCurves { get; }
}

/// <summary>What one flag or cut removed.</summary>
public sealed class CutCount
{
    internal CutCount(string name, long removed)
    {
        Name = name;
        Removed = removed;
    }

    /// <summary>The flag's column, or the cut in a few words.</summary>
    public string Name { get; }

    /// <summary>The measurements that it removed and that no earlier cut had.</summary>
    public long Removed { get; }
}

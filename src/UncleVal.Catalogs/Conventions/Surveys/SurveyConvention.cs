namespace UncleVal.Conventions.Surveys;

/// <summary>
/// One form in which a survey or a broker hands out light curves: how to recognise it, and how to read it. What an
/// entry leaves out is read as in a <see cref="PlainTables">plain table</see>.
/// </summary>
/// <param name="Name">The survey, or null for a plain table.</param>
/// <param name="Form">Which of the survey's products this is.</param>
/// <param name="Documentation">Where the survey describes the product.</param>
internal sealed record SurveyConvention(string? Name, string Form, string Documentation)
{
    /// <summary>Other names by which a user may ask for this entry.</summary>
    public string[] Aliases { get; init; } = [];

    /// <summary>
    /// Sets of column names, such as "flux + camera". A table that has all of one set is of this form. The name of the
    /// nest counts as a column, and NAME=TEXT asks for a column that begins with that value.
    /// </summary>
    public string[] Marks { get; init; } = [];

    /// <summary>Patterns for file names, without the extension. They identify files whose columns do not.</summary>
    public string[] FileNames { get; init; } = [];

    /// <summary>The columns of fluxes or magnitudes, the preferred first.</summary>
    public PhotometryNames[] Photometry { get; init; } = [];

    /// <summary>The survey's own names for the other roles.</summary>
    public Dictionary<ColumnRole, string[]> Names { get; init; } = [];

    /// <summary>
    /// Whether every table of this form has ids, bands and <see cref="Photometry"/>, so that nothing else may stand in
    /// for one that is missing.
    /// </summary>
    public bool IsStrict { get; init; }

    /// <summary>The image of all its photometry, where that is not said column by column.</summary>
    public ImageKind? Image { get; init; }

    /// <summary>The unit of its fluxes.</summary>
    public string? FluxUnit { get; init; }

    /// <summary>The unit of its errors, where it is not that of the values.</summary>
    public string? ErrorUnit { get; init; }

    /// <summary>The AB magnitude of a flux of 1, for fluxes in counts.</summary>
    public double? ZeroPoint { get; init; }

    /// <summary>The same, where it differs among bands.</summary>
    public Dictionary<string, double> ZeroPointsByBand { get; init; } = [];

    /// <summary>The column that gives the sign of a difference flux which is stored as a magnitude.</summary>
    public string? SignColumn { get; init; }

    /// <summary>The band that each stored code stands for.</summary>
    public Dictionary<string, string> BandCodes { get; init; } = [];

    /// <summary>The band of a table that names none.</summary>
    public string? SoleBand { get; init; }

    /// <summary>In a table with bands side by side, the band whose columns are read.</summary>
    public string? OwnBand { get; init; }

    /// <summary>In a table with stars side by side, the star whose columns are read.</summary>
    public string? OwnStar { get; init; }

    /// <summary>A column that is named like an object's id, but names one detection.</summary>
    public string? DetectionId { get; init; }

    /// <summary>Whether its magnitudes are Vega's, though no column says so.</summary>
    public bool IsVega { get; init; }

    /// <summary>Whether ids are typed by hand, so that letter case, blanks and leading zeros mean nothing.</summary>
    public bool HasTypedNames { get; init; }

    /// <summary>About when its templates were replaced, each of which may put a step into a difference flux.</summary>
    public double[] TemplateChanges { get; init; } = [];

    /// <summary>Names for a column that numbers the parts of a light curve, each on its own scale.</summary>
    public string[] PartNames { get; init; } = [];

    /// <summary>What a user should know of how this form is read.</summary>
    public string? Note { get; init; }

    /// <summary>The Modified Julian Date of day 0, for times that are counted from an epoch of the survey's.</summary>
    public double? TimeOrigin { get; init; }

    /// <summary>Whether its times are those at the Sun or the barycentre, whatever their column is called.</summary>
    public bool HasCorrectedTimes { get; init; }

    /// <summary>
    /// The arcseconds in one unit of the seeing, in a column that has one of the survey's own <see cref="Names"/>.
    /// </summary>
    public double SeeingScale { get; init; } = 1;

    /// <summary>What makes a measurement unusable. A rule whose column is absent is not applied.</summary>
    public FlagRule[] Flags { get; init; } = [];

    /// <summary>The flags whose absence is reported.</summary>
    public string[] ExpectedFlags { get; init; } = [];

    /// <summary>Flags that the survey advises on top of those. They leave a measurement usable, but doubtful.</summary>
    public FlagRule[] RecommendedFlags { get; init; } = [];

    /// <summary>What marks a row as a limit or a failure rather than a measurement, whatever the flags.</summary>
    public FlagRule[] NonDetections { get; init; } = [];

    /// <summary>Whether an object comes many times, each time with its history, so that epochs repeat.</summary>
    public bool AreAlerts { get; init; }

    /// <summary>For a survey that gives one star several ids, how far apart their positions may be.</summary>
    public double JoinRadiusArcsec { get; init; }

    /// <summary>Whether the detectors' numbers are those of Rubin's cameras.</summary>
    public bool HasRubinCamera { get; init; }

    /// <summary>What to say of a FITS table of this form that lacks ids or photometry.</summary>
    public string? UnsupportedFits { get; init; }
}

/// <summary>A column of fluxes or magnitudes.</summary>
/// <param name="Value">Its name.</param>
/// <param name="Error">Its error's name, where that does not follow from the value's.</param>
internal sealed record PhotometryNames(string Value, string? Error = null)
{
    public bool IsMagnitude { get; init; }

    /// <summary>The image that it was measured on, or null where the name does not tell.</summary>
    public ImageKind? Image { get; init; }

    /// <summary>The unit that the name implies, or null.</summary>
    public string? Unit { get; init; }

    public static PhotometryNames Relative(string value) => new(value) { Unit = "relative" };

    public static PhotometryNames Direct(string value) => new(value) { Image = ImageKind.Direct };

    public static PhotometryNames Difference(string value) => new(value) { Image = ImageKind.Difference };

    public static PhotometryNames Magnitude(string value, string? error = null) =>
        new(value, error) { IsMagnitude = true };
}

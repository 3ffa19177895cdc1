using UncleVal.Conventions.Surveys;
using UncleVal.Tables;

namespace UncleVal.Conventions;

/// <summary>The columns of one kind of photometry, and the convention by which they were found.</summary>
/// <param name="Columns">The set of measurement columns that they belong to.</param>
/// <param name="Survey">The convention.</param>
/// <param name="Value">The flux or magnitude.</param>
internal sealed record PhotometryColumns(ColumnFinder Columns, SurveyConvention Survey, TableColumn Value)
{
    /// <summary>The value's error, or null when none was found.</summary>
    public TableColumn? Error { get; private init; }

    /// <summary>For difference photometry, the direct flux if there is one.</summary>
    public TableColumn? Science { get; init; }

    public ImageKind Image { get; private init; }

    /// <summary>
    /// Whether the name, or the user, says that the values are magnitudes. A declared unit may say so too.
    /// </summary>
    public bool IsMagnitude { get; init; }

    /// <summary>The unit that the value's name implies, or null.</summary>
    public string? Unit { get; private init; }

    /// <summary>Whether the value has one of the survey's own names.</summary>
    public bool IsSurveysOwn { get; private init; }

    /// <summary>The photometry of an image, or null when these columns have no flux or magnitude for it.</summary>
    /// <param name="columns">The columns with a value for each measurement.</param>
    /// <param name="survey">Their convention.</param>
    /// <param name="options">The columns and units that the user named.</param>
    /// <param name="image">The image, or null for the one that the convention prefers.</param>
    public static PhotometryColumns? Find(
        ColumnFinder columns,
        SurveyConvention survey,
        CatalogOptions options,
        ImageKind? image
    )
    {
        PhotometryColumns? withoutError = null;
        foreach (PhotometryNames names in Candidates(columns, survey, options, image))
        {
            if (columns.Find(names.Value) is not { Kind: not ValueKind.Flag } value)
                continue;
            var found = new PhotometryColumns(columns, survey, value)
            {
                Image = image ?? names.Image ?? survey.Image ?? ImageKind.Direct,
                IsMagnitude = names.IsMagnitude,
                Unit = names.Unit,
                IsSurveysOwn = survey.Photometry.Any(own => columns.Find(own.Value) == value),
            };
            found = found with { Error = found.FindError(names, options), Science = found.FindScience(options) };
            if (found.Error is not null || survey.IsStrict)
                return found;
            withoutError ??= found;
        }
        return withoutError;
    }

    private static IEnumerable<PhotometryNames> Candidates(
        ColumnFinder columns,
        SurveyConvention survey,
        CatalogOptions options,
        ImageKind? image
    )
    {
        string? magnitude = options.ColumnFor(ColumnRole.Mag);
        if ((options.ColumnFor(ColumnRole.Flux) ?? magnitude) is { } named)
        {
            PhotometryNames? usual = Array.Find(survey.Photometry, own =>
                columns.Find(own.Value) == columns.Find(named)
            );
            return [(usual ?? new PhotometryNames(named)) with { Value = named, IsMagnitude = magnitude is not null }];
        }

        // Rubin's psfMag is derived and lacks the negative fluxes, so it never stands in for a lost psfFlux.
        bool namesMagnitudeError = options.ColumnFor(ColumnRole.MagErr) is not null;
        bool takesPlainNames = !survey.IsStrict || options.Survey is not null || namesMagnitudeError;
        IEnumerable<PhotometryNames> all = survey.Photometry.Union(takesPlainNames ? PlainTables.Any.Photometry : []);
        if (namesMagnitudeError)
            return all.Where(names => names.IsMagnitude);
        if (image is null)
            return all;

        // A flux whose name fits either image can be read as either, but those named for the difference image come
        // first.
        ImageKind? ImageOf(PhotometryNames names) => names.Image ?? survey.Image;
        if (image == ImageKind.Direct)
            return all.Where(names => ImageOf(names) != ImageKind.Difference);
        return all.Where(names => ImageOf(names) == image)
            .Concat(all.Where(names => ImageOf(names) is null && !names.IsMagnitude));
    }

    private TableColumn? FindScience(CatalogOptions options)
    {
        if (Image != ImageKind.Difference)
            return null;
        if (options.ColumnFor(ColumnRole.ScienceFlux) is { } given)
            return Columns.Find(given);
        if (Survey.Image == ImageKind.Difference)
            return null;
        IEnumerable<string> direct = Survey
            .Photometry.Where(names => names.Image == ImageKind.Direct)
            .Select(names => names.Value);
        return direct
            .Concat(["scienceFlux", "flux"])
            .Select(name => Columns.Find(name))
            .FirstOrDefault(column => column is not null && column != Value);
    }

    private TableColumn? FindError(PhotometryNames names, CatalogOptions options)
    {
        if ((options.ColumnFor(ColumnRole.MagErr) ?? options.ColumnFor(ColumnRole.FluxErr)) is { } given)
            return Columns.Find(given);
        if (names.Error is not null && Columns.Find(names.Error) is { } own)
            return own;

        string name = Columns.NameOf(Value);
        TableColumn? error = ErrorOf(name) ?? ErrorOf(UnitInName.Split(name).Name);
        if (error is not null || (Survey.IsStrict && IsSurveysOwn))
            return error;
        string kind = IsMagnitude ? "mag" : "flux";
        return Columns.Find(kind + "Err", kind + "Error", "err", "error", "sigma", "uncertainty");
    }

    private TableColumn? ErrorOf(string name) =>
        Columns.Find(
            name + "Err",
            name + "Error",
            name + "Sigma",
            name + "Unc",
            name + "Uncertainty",
            "e_" + name,
            "d" + name,
            "err" + name
        );
}

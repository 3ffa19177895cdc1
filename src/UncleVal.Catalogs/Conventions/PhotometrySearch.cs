using UncleVal.Conventions.Surveys;
using UncleVal.Formats.Fits;
using UncleVal.Tables;

namespace UncleVal.Conventions;

/// <summary>Finds the photometry among a table's nests and columns, and the survey that it comes from.</summary>
/// <param name="table">The catalog's first table with rows.</param>
/// <param name="fileName">Its file's name without the extension.</param>
/// <param name="options">What the user asked for.</param>
internal sealed class PhotometrySearch(ITable table, string fileName, CatalogOptions options)
{
    /// <summary>
    /// A constant flux counts as a placeholder only from this many rows on. Fewer may be equal by chance.
    /// </summary>
    private const int MinPlaceholders = 3;

    /// <summary>
    /// A nameless column whose median lies in this range holds magnitudes. Relative fluxes lie near 1.
    /// </summary>
    private const double BrightestMagnitude = 3;
    private const double FaintestMagnitude = 30;

    private readonly List<TableColumn> scalars = [.. table.Columns.Where(column => !column.IsList)];

    /// <summary>What was decided on the user's behalf, in sentences.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>
    /// The sets of columns that hold measurements. There are several in a table with columns for each band, and in an
    /// alert, whose own measurement stands beside its history. Finding none is an <see cref="UncleValException"/>.
    /// </summary>
    public List<PhotometryColumns> Run()
    {
        PhotometryColumns found = Search(options.Image) ?? throw NoPhotometry();
        if (found.Value.Kind == ValueKind.Unsupported && NestInNest() is { } buried)
            throw buried;
        if (found.Error is null)
            throw NoError(found);
        if (
            options.ColumnFor(ColumnRole.ScienceFlux) is { } name
            && found is { Image: ImageKind.Difference, Science: null }
        )
        {
            throw ColumnErrors.NoSuchColumn(table.Name, name, ColumnRole.ScienceFlux, found.Columns);
        }
        if (found.Columns.Affix != Affix.None)
            Notes.Add($"The columns named {found.Columns.Affix.Prefix}*{found.Columns.Affix.Suffix} are read.");
        if (options.NamesValue)
            return [found];

        found = WithKindOfValue(WithoutPlaceholder(found));
        if (found.Survey.Name is not null && Recognise(found.Columns).BandColumns is [_, ..] bands)
            return [.. bands.Select(band => OfBand(found.Columns, band, options.Image)).OfType<PhotometryColumns>()];
        return LatestAlert(found) is { } latest ? [found, latest] : [found];
    }

    private static bool IsForced(List<TableColumn> nest) =>
        nest is [{ Nest: { } name }, ..] && name.Contains("forced", StringComparison.OrdinalIgnoreCase);

    /// <summary>The sets of columns that may hold the measurements: each nest, then the top level.</summary>
    private List<List<TableColumn>> Nests()
    {
        List<List<TableColumn>> nests =
        [
            .. table
                .Columns.Where(column => column.IsList)
                .GroupBy(column => column.Nest)
                .Select(nest => nest.ToList()),
        ];
        if (options.Nest is { } chosen)
        {
            string suggestion = Spelling.Suggestion(chosen, nests.Select(nest => nest[0].Nest).OfType<string>());
            nests.RemoveAll(nest => !chosen.Equals(nest[0].Nest, StringComparison.OrdinalIgnoreCase));
            return nests.Count > 0
                ? nests
                : throw new UncleValException(
                    $"'{table.Name}' has no nested column '{chosen}'. {suggestion}Correct CatalogOptions.Nest. "
                        + $"Its columns are: {new ColumnFinder(table.Columns)}."
                );
        }

        // If the forced photometry lacks a column, that is an error. Falling back on another nest would read different
        // measurements.
        if (nests.Find(IsForced) is not { } forced)
            return [.. nests, scalars];
        return options.NamesValue ? [forced, .. nests, scalars] : [forced];
    }

    private PhotometryColumns? Search(ImageKind? image) =>
        Nests().Select(nest => InNest(nest, image)).FirstOrDefault(found => found is not null);

    private PhotometryColumns? InNest(List<TableColumn> nest, ImageKind? image)
    {
        PhotometryColumns? withoutError = null;
        foreach (Affix affix in Affix.SharedBy(nest))
        {
            var columns = new ColumnFinder(nest, affix);
            SurveyConvention survey = Recognise(columns);
            PhotometryColumns? found = survey
                .BandColumns.Select(band => OfBand(columns, band, image))
                .FirstOrDefault(band => band is not null)
                ?? PhotometryColumns.Find(columns, survey, options, image);
            if (found?.Error is not null)
                return found;
            if (affix == Affix.None)
                withoutError = found;
        }
        return withoutError;
    }

    private PhotometryColumns? OfBand(ColumnFinder columns, SurveyConvention band, ImageKind? image) =>
        PhotometryColumns.Find(columns, band, options, image) is { IsSurveysOwn: true, Error: not null } found
            ? found
            : null;

    private SurveyConvention Recognise(ColumnFinder columns)
    {
        string? nest = columns.Columns is [var first, ..] ? first.Nest : null;
        bool Has(string name) =>
            name.Equals(nest, StringComparison.OrdinalIgnoreCase) || columns.Find(name) is not null;
        return KnownSurveys.Recognise(Has, fileName, options.Survey);
    }

    /// <summary>An alert's own measurement is not in its history, but in a struct or in columns beside it.</summary>
    private PhotometryColumns? LatestAlert(PhotometryColumns history)
    {
        bool isHistory = history.Value.Nest?.StartsWith("prv", StringComparison.OrdinalIgnoreCase) == true;
        if (!isHistory || !history.Survey.AreAlerts || IsForced([history.Value]))
            return null;
        foreach (Affix affix in Affix.SharedBy(scalars))
        {
            var columns = new ColumnFinder(scalars, affix);
            if (
                PhotometryColumns.Find(columns, history.Survey, options, history.Image) is { Error: not null } latest
                && columns.NameOf(latest.Value) == history.Value.Name
            )
            {
                return history.Science is null ? latest with { Science = null } : latest;
            }
        }
        return null;
    }

    /// <summary>
    /// Where both images have a column and the direct one is the same throughout, only the other is real.
    /// </summary>
    private PhotometryColumns WithoutPlaceholder(PhotometryColumns found)
    {
        PhotometryColumns? difference = PhotometryColumns.Find(
            found.Columns,
            found.Survey,
            options,
            ImageKind.Difference
        );
        if (difference is not { Error: not null, Science: { } direct })
            return found;
        double[] fluxes = FirstRows.Numbers(table, direct);
        if (fluxes.Length < MinPlaceholders || fluxes.AsSpan().ContainsAnyExcept(fluxes[0]))
            return found;
        if (FirstRows.Numbers(table, difference.Value).Distinct().Count() < MinPlaceholders)
            return found;
        Notes.Add($"The direct flux '{direct.FullName}' is the same throughout, so it is taken for a placeholder.");
        return options.Image == ImageKind.Direct
            ? throw new UncleValException(
                $"The direct flux '{direct.FullName}' of '{table.Name}' is a placeholder, the same throughout. "
                    + $"Use {WayToRead(ImageKind.Difference)}."
            )
            : difference with
            {
                Science = null,
            };
    }

    private PhotometryColumns WithKindOfValue(PhotometryColumns found)
    {
        if (!ColumnFinder.IsNamed(found.Value, PlainTables.UnnamedValue) || found.IsMagnitude || options.NamesUnit)
            return found;
        double median = FirstRows.Median(FirstRows.Numbers(table, found.Value));
        bool isMagnitude = median is >= BrightestMagnitude and <= FaintestMagnitude;
        Notes.Add(
            $"From their size, the values are taken for {(isMagnitude ? "magnitudes" : "fluxes")}. "
                + "If they are not, give their unit with CatalogOptions.FluxUnit."
        );
        return found with { IsMagnitude = isMagnitude };
    }

    private string WayToRead(ImageKind image) =>
        options.Model is null
            ? $"CatalogOptions.Image = ImageKind.{image}"
            : $"a model for {image.ToString().ToLowerInvariant()} flux";

    private UncleValException NoPhotometry()
    {
        var columns = new ColumnFinder(Nests()[0]);
        ColumnRole role = options.ColumnFor(ColumnRole.Mag) is null ? ColumnRole.Flux : ColumnRole.Mag;
        if (options.ColumnFor(role) is { } name)
            return ColumnErrors.NoSuchColumn(table.Name, name, role, columns);
        if (table is FitsTable && Recognise(columns).UnsupportedFits is { } reason)
            return new UncleValException($"'{table.Name}' {reason}");
        if (options.Image is not null && Search(null) is { } other)
        {
            string missing =
                options.Image == ImageKind.Direct ? "direct flux column" : "difference flux column such as psfDiffFlux";
            return new UncleValException(
                $"'{table.Name}' has no {missing}: '{other.Value.FullName}' was measured on the other image. "
                    + $"Use {WayToRead(other.Image)}, or name the column with "
                    + $"{ColumnErrors.Remedy(role)}. Its columns are: {columns}."
            );
        }
        return NestInNest()
            ?? new UncleValException(
                $"'{table.Name}' has no flux or magnitude column such as psfFlux, flux or mag. "
                    + $"Name it with {ColumnErrors.Remedy(role)} or {ColumnErrors.Remedy(ColumnRole.Mag)}. "
                    + $"Its columns are: {columns}."
            );
    }

    private UncleValException NoError(PhotometryColumns found)
    {
        foreach (ColumnRole role in (ColumnRole[])[ColumnRole.MagErr, ColumnRole.FluxErr])
        {
            if (options.ColumnFor(role) is { } name)
                return ColumnErrors.NoSuchColumn(table.Name, name, role, found.Columns);
        }
        return new UncleValException(
            $"'{table.Name}' has no error column for '{found.Value.FullName}', such as '{found.Value.Name}Err'. "
                + $"Name it with {ColumnErrors.Remedy(found.IsMagnitude ? ColumnRole.MagErr : ColumnRole.FluxErr)}. "
                + $"Its columns are: {found.Columns}."
        );
    }

    private UncleValException? NestInNest()
    {
        static bool IsPhotometry(string name) =>
            name.Contains("flux", StringComparison.OrdinalIgnoreCase)
            || name.Contains("mag", StringComparison.OrdinalIgnoreCase);

        TableColumn? buried = table.Columns.FirstOrDefault(column =>
            column.Kind == ValueKind.Unsupported && IsPhotometry(column.Name)
        );
        return buried is null
            ? null
            : new UncleValException(
                $"'{table.Name}' keeps '{buried.FullName}' in a nest inside a nest, or in another type that cannot be "
                    + "read. Flatten the outer level, as pandas' explode or DuckDB's unnest does, so that a row is "
                    + "one light curve or one measurement."
            );
    }
}

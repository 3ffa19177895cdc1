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
    /// The sets of columns that hold measurements. There are several in a table with bands or stars side by side,
    /// and in an alert, whose own measurement stands beside its histories. Finding none is an error.
    /// </summary>
    public List<PhotometryColumns> Run()
    {
        PhotometryColumns found = Search(options.Image) ?? throw NoPhotometry();
        if (found.Value.Kind == ValueKind.Unsupported && NestInNest() is { } buried)
            throw buried;
        if (found is { Value.IsList: true, Columns: var pixels } && IsPixelFile(pixels))
        {
            throw new UncleValException(
                $"'{table.Name}' is a target pixel file, with an image for each time. Give the mission's light-curve "
                    + "file, or make one with lightkurve's to_lightcurve."
            );
        }
        if (found.Error is null)
            throw NoError(found);
        if (
            options.ColumnFor(ColumnRole.ScienceFlux) is { } name
            && found is { Image: ImageKind.Difference, Science: null }
        )
        {
            throw ColumnErrors.NoSuchColumn(table.Name, name, ColumnRole.ScienceFlux, found.Columns);
        }
        if (found.Survey.Note is { } note && options.Survey is null)
            Notes.Add(note);
        if (found.Columns.Affix.Label is not null)
            return AllSideBySide(found);
        if (found.Columns.Affix != Affix.None)
            Notes.Add($"The columns named {found.Columns.Affix.Prefix}*{found.Columns.Affix.Suffix} are read.");
        if (options.NamesValue)
            return [found];

        found = WithKindOfValue(WithoutPlaceholder(found));
        return [found, .. RestOfAlert(found)];
    }

    private static bool IsForced(List<TableColumn> nest) =>
        nest is [{ Nest: { } name }, ..]
        && (name.Contains("forced", StringComparison.OrdinalIgnoreCase) || name == "fp_hists");

    private static bool IsHistory(TableColumn column) =>
        column.Nest is "fp_hists" || column.Nest?.StartsWith("prv", StringComparison.OrdinalIgnoreCase) == true;

    /// <summary>Its rows are cadences, so its lists cannot run over time.</summary>
    private bool IsPixelFile(ColumnFinder lists) =>
        table is FitsTable && lists.Find("TIME") is null && new ColumnFinder(scalars).Find("TIME") is not null;

    /// <summary>The sets of columns that may hold the measurements: each nest, then the top level.</summary>
    private List<List<TableColumn>> Nests()
    {
        List<List<TableColumn>> nests = [.. AllNests()];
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

    private IEnumerable<List<TableColumn>> AllNests() =>
        table.Columns.Where(column => column.IsList).GroupBy(column => column.Nest).Select(nest => nest.ToList());

    /// <summary>The first photometry with an error: under plain names, side by side, or under a shared affix.</summary>
    private PhotometryColumns? InNest(List<TableColumn> nest, ImageKind? image)
    {
        PhotometryColumns? plain = Under(Affix.None, nest, image);

        // A column that the user names may be one band's, whose survey then gives it its times and flags.
        bool mayBeOneBand = options.NamesValue && plain?.Survey.Name is not null;
        if (plain?.Error is not null && !mayBeOneBand)
            return plain;
        return SideBySide(nest, image).FirstOrDefault()
            ?? Affix.SharedBy(nest).Select(affix => Under(affix, nest, image)).FirstOrDefault(HasError)
            ?? plain;
    }

    private static bool HasError(PhotometryColumns? found) => found?.Error is not null;

    private PhotometryColumns? Under(Affix affix, IReadOnlyList<TableColumn> nest, ImageKind? image)
    {
        var columns = new ColumnFinder(nest, affix);
        SurveyConvention survey = Recognise(columns);

        // Rubin has no light curves side by side, so such a psfFlux is another survey's, in another unit.
        bool isMistaken = affix.Label is not null && survey.IsStrict;
        return PhotometryColumns.Find(columns, isMistaken ? PlainTables.Any : survey, options, image);
    }

    /// <summary>
    /// The photometry of each band or star that has a value and an error of its own, and times. Without times, such
    /// columns are an object's means.
    /// </summary>
    private List<PhotometryColumns> SideBySide(IReadOnlyList<TableColumn> nest, ImageKind? image)
    {
        List<PhotometryColumns> all = [];
        foreach (Affix affix in Affix.LabelsOf(nest))
        {
            if (Under(affix, nest, image) is not { Error: { } error, Survey: var survey } found)
                continue;
            bool Has(ColumnRole role) =>
                options.ColumnFor(role) is not null
                || found.Columns.Find([.. survey.Names.GetValueOrDefault(role, []), .. PlainTables.NamesOf(role)])
                    is not null;
            bool isOwn = affix.Strip(found.Value.Name) is not null && affix.Strip(error.Name) is not null;
            if (!isOwn || !Has(ColumnRole.Time) || (!affix.IsStar && Has(ColumnRole.Band)))
                continue;

            // Archives write all names in lower case, bands such as BP and W1 too.
            string label = affix.Label is "bp" or "rp" or ['w', _] ? affix.Label.ToUpperInvariant() : affix.Label!;
            all.Add(
                found with
                {
                    Survey = affix.IsStar ? survey with { OwnStar = label } : survey with { OwnBand = label },
                }
            );
        }

        // Beside gmag and rmag, a z with an error is a redshift.
        string Stem(PhotometryColumns found) =>
            found.Value.Name.Replace(found.Columns.Affix.Label!, "", StringComparison.Ordinal);
        return all.TrueForAll(found => Stem(found) == "") ? all : all.FindAll(found => Stem(found) != "");
    }

    /// <summary>Also notes each column that is named like the first band's value, and is not read.</summary>
    private List<PhotometryColumns> AllSideBySide(PhotometryColumns first)
    {
        IReadOnlyList<TableColumn> nest = first.Columns.Columns;
        List<PhotometryColumns> all = SideBySide(nest, options.Image);
        string stem = first.Columns.NameOf(first.Value);
        IEnumerable<TableColumn> alike = nest.Where(column =>
            Affix.LabelsOf([column]).Any(label => label.Strip(column.Name) == stem)
        );
        foreach (TableColumn column in alike.Except(all.Select(found => found.Value)))
            Notes.Add($"'{column.Name}' is not read. A band needs its errors and times, and a name like the rest.");
        return all;
    }

    private SurveyConvention Recognise(ColumnFinder columns)
    {
        string? nest = columns.Columns is [{ Nest: { } own }, ..] ? own : columns.Affix.Prefix.TrimEnd('.');
        bool Has(string mark) =>
            mark.Split('=') is [string name, string text]
                ? columns.Find(name) is { } column
                    && text.Equals(FirstRows.Text(table, column), StringComparison.OrdinalIgnoreCase)
                : mark.Equals(nest, StringComparison.OrdinalIgnoreCase) || columns.Find(mark) is not null;
        return KnownSurveys.Recognise(Has, fileName, options.Survey);
    }

    /// <summary>An alert has up to two histories, and its own measurement beside them.</summary>
    private IEnumerable<PhotometryColumns> RestOfAlert(PhotometryColumns first)
    {
        if (!first.Survey.AreAlerts || !IsHistory(first.Value) || (options.Nest is not null && IsForced([first.Value])))
            return [];
        IEnumerable<PhotometryColumns?> histories = AllNests()
            .Where(nest => options.Nest is null && IsHistory(nest[0]) && nest[0].Nest != first.Value.Nest)
            .Select(nest => Under(Affix.None, nest, first.Image));
        bool Fits(PhotometryColumns? found) => found is { Error: not null, IsSurveysOwn: true, Survey.AreAlerts: true };
        PhotometryColumns? own = Affix
            .SharedBy(scalars)
            .SelectMany(affix =>
                new[]
                {
                    Under(affix, scalars, first.Image),
                    PhotometryColumns.Find(new(scalars, affix), first.Survey, options, first.Image),
                }
            )
            .FirstOrDefault(Fits);
        return histories
            .Append(own)
            .Where(Fits)
            .Select(found => first.Science is null ? found! with { Science = null } : found!);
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

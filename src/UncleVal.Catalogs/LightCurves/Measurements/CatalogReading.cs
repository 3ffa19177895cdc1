using System.Globalization;
using UncleVal.Conventions;
using UncleVal.Conventions.Surveys;
using UncleVal.Formats.Fits;
using UncleVal.Formats.Text;
using UncleVal.Layouts;
using UncleVal.Tables;

namespace UncleVal.LightCurves.Measurements;

/// <summary>
/// How a catalog is understood: the roles of its columns, and the ids and bands that only its paths give.
/// </summary>
internal sealed class CatalogReading
{
    public const string UnnamedBand = "unknown";

    /// <summary>
    /// If a larger share of the rows repeat a time, the file holds several objects: one is seldom measured twice at
    /// once.
    /// </summary>
    private const double MaxRepeatedTimes = 0.25;

    /// <summary>The positions that a survey measures for one star scatter by less than this.</summary>
    private const double SamePlaceArcsec = 10;

    /// <summary>Fewer rows than this share may lie elsewhere by mistake.</summary>
    private const double MaxStrays = 0.1;

    private static readonly TableColumn IdInPath = new("file name", ValueKind.Text);
    private static readonly TableColumn BandInPath = new("band in path", ValueKind.Text);

    private readonly CatalogTables tables;
    private readonly CatalogOptions options;
    private PathNames? paths;

    private CatalogReading(CatalogTables tables, CatalogOptions options)
    {
        this.tables = tables;
        this.options = options;
        ITable sample = tables.Sample;
        if (sample is CsvTable { HasHeader: false })
            Notes.Add("There is no header, so the first three columns are taken for time, value and error.");
        if (tables.LeftOut is [var first, ..])
        {
            string others = tables.LeftOut.Count > 1 ? $" and {tables.LeftOut.Count - 1} more" : "";
            Notes.Add($"Left out, for holding no light curve: '{first.RelativePath}'{others}.");
        }

        PhotometrySearch search = tables.Search(tables.SampleFile, options);
        TableColumn[] scalars = [.. sample.Columns.Where(column => !column.IsList), .. FolderColumns()];
        Channels =
        [
            .. search
                .Run()
                .Select(found => new ColumnRoles(sample.Name, scalars, found, options, tables.Layout.Properties)),
        ];
        Notes.AddRange(search.Notes);

        // An alert's own measurement may leave its id to the record of its object.
        foreach (ColumnRoles channel in Channels)
            channel.Supply(Roles.Id is { IsList: false } ? Roles.Id : null, band: null);
        if (Roles.Id is null && sample is FitsTable && Roles.Survey.UnsupportedFits is { } reason)
            throw new UncleValException($"'{sample.Name}' {reason}");
        if (!tables.IsInMemory && tables.Layout.Hats is null)
            TakeFromPaths();
    }

    /// <summary>The roles for each set of columns that holds measurements. Most tables have one.</summary>
    public IReadOnlyList<ColumnRoles> Channels { get; }

    /// <summary>What was decided on the user's behalf, in sentences.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>What may well have been misread.</summary>
    public List<string> Warnings { get; } = [];

    private ColumnRoles Roles => Channels[0];

    /// <summary>
    /// Reads a catalog by its survey's conventions, unless the model was trained without them. Such a model knows band
    /// codes such as "zg" rather than bands, or treats a survey's difference flux as direct flux.
    /// </summary>
    public static CatalogReading Of(CatalogTables tables, CatalogOptions options)
    {
        if (options.Model is not { } model || options.Survey is not null)
            return new CatalogReading(tables, options);

        bool wantsDirect = options is { Image: ImageKind.Direct, NamesValue: false };
        var usual = new CatalogReading(tables, wantsDirect ? options with { Image = null } : options);
        bool mistakesImage = wantsDirect && usual.Roles.Image == ImageKind.Difference;
        bool knowsCodes = model.Bands.Any(usual.IsRenamed);
        if (!knowsCodes && !mistakesImage)
            return usual;

        // Reading it as a plain table helps only if the flux has a generic name. Otherwise the normal reading reports
        // the missing direct flux.
        bool hasPlainName = PlainTables.Any.Photometry.Any(names =>
            ColumnFinder.IsNamed(usual.Roles.Flux, names.Value)
        );
        if (!knowsCodes && !hasPlainName)
            return new CatalogReading(tables, options);

        var plain = new CatalogReading(tables, options with { Survey = "none", IgnoresBandsInPaths = true });
        if (mistakesImage)
        {
            plain.Warnings.Add(
                $"'{tables.Sample.Name}' holds difference flux, but the model is for direct flux, so it is read as "
                    + "that. Train a model on this catalog to have it read correctly."
            );
        }
        plain.Notes.Add("To suit the model, the catalog is read as a plain table, without its survey's conventions.");
        return plain;
    }

    /// <summary>Whether the survey's conventions would rename a band that a plain reading calls by this name.</summary>
    private bool IsRenamed(string band)
    {
        if (band == UnnamedBand)
            return Roles.Band is not null || Roles.Survey.SoleBand is not null;
        return Roles.Survey.BandCodes.ContainsKey(band);
    }

    /// <summary>The columns that a file does not store, and the one value that its path gives each.</summary>
    public IEnumerable<(string Name, string? Value)> ValuesInPath(CatalogFile file, ColumnRoles channel)
    {
        foreach ((string Name, string? Value) folder in file.FolderValues())
            yield return folder;
        if (paths is null)
            yield break;

        // Nothing says that one file's T1 is another's.
        string? star = channel.Survey.OwnStar;
        yield return (
            IdInPath.Name,
            star is not null && tables.Files.Count == 1 ? star : $"{paths.IdOf(file)} {star}".TrimEnd()
        );
        yield return (BandInPath.Name, paths.BandOf(file));
    }

    private IEnumerable<TableColumn> FolderColumns() =>
        tables
            .SampleFile.FolderValues()
            .Select(folder => new TableColumn(
                folder.Name,
                long.TryParse(folder.Value, CultureInfo.InvariantCulture, out _) ? ValueKind.Integer : ValueKind.Text
            ))
            .Where(column => tables.Sample.IndexOf(column) < 0);

    private void TakeFromPaths()
    {
        bool isOneFile = tables.Layout.Kind == LayoutKind.File;
        bool lacksId = Roles is { Id: null, IsNested: false, Time: not null } && !(Roles.IsStrict && isOneFile);
        bool lacksBand = Roles is { Band: null, Survey.OwnBand: null } && !options.IgnoresBandsInPaths;
        if (!lacksId && !lacksBand)
            return;

        paths = new PathNames(
            tables.Layout,
            tables.Files,
            findsBands: lacksBand && !(isOneFile && options.Bands is [_])
        );
        TableColumn? id = lacksId && HoldsOneObject() ? IdInPath : null;
        TableColumn? band = paths.HasBands ? BandInPath : null;
        foreach (ColumnRoles channel in Channels)
            channel.Supply(id, band);
        if (band is not null)
        {
            Notes.Add(
                $"Each file's path names its band, as '{tables.SampleFile.RelativePath}' does "
                    + $"{paths.BandOf(tables.SampleFile)}."
            );
        }
        if (id is null || Roles.Survey.OwnStar is not null)
            return;

        Notes.Add("There is no id column, so each file is taken for one object and named after it.");
        if (Roles.Survey.Name is null && Roles.Scalars.Columns.FirstOrDefault(MayHoldIds) is { } column)
        {
            Warnings.Add(
                $"'{tables.Sample.Name}' is taken to hold one object. If '{column.Name}' tells several apart, name it "
                    + $"with {ColumnErrors.Remedy(ColumnRole.Id)}."
            );
        }
    }

    /// <summary>A column of ids has labels that repeat, unlike one that numbers the rows.</summary>
    private bool MayHoldIds(TableColumn column)
    {
        TableColumn?[] known =
        [
            Roles.Band,
            Roles.Time,
            Roles.Flux,
            Roles.Error,
            Roles.Visit,
            Roles.Detector,
            Roles.MagnitudeSystem,
        ];
        if (column.Kind is not (ValueKind.Text or ValueKind.Integer) || known.Contains(column))
            return false;
        long[] keys = FirstRows.Keys(tables.Sample, column);
        int distinct = keys.Distinct().Count();
        bool isFlag = Roles.Flags.Applied.Any(flag => flag.Column == column);
        return !isFlag && distinct > 1 && distinct <= keys.Length / 2;
    }

    /// <summary>
    /// Refuses a table without ids whose rows are of several places. An asteroid's are too, but it does not stay at
    /// one from night to night.
    /// </summary>
    private void RequireOnePlace(double[] times)
    {
        if (Roles.Position is not { Ra.Kind: not ValueKind.Text, Dec.Kind: not ValueKind.Text } position)
            return;
        var rows = times
            .Zip(FirstRows.Numbers(tables.Sample, position.Ra), FirstRows.Numbers(tables.Sample, position.Dec))
            .Select(row => (Time: row.First, Ra: row.Second, Dec: row.Third))
            .Where(row => double.IsFinite(row.Ra) && Math.Abs(row.Dec) <= 90)
            .ToList();
        if (rows.Count == 0)
            return;
        SkyRegion place = SkyRegion.Cone(rows[0].Ra, rows[0].Dec, SamePlaceArcsec);
        double[] timesThere =
        [
            .. rows.Where(row => place.Contains(row.Ra, row.Dec)).Select(row => row.Time).DefaultIfEmpty(),
        ];
        if (timesThere.Length >= (1 - MaxStrays) * rows.Count)
            return;
        string message =
            $"'{tables.Sample.Name}' has no object id, and its positions differ by more than {SamePlaceArcsec} arcsec. "
            + $"Add a column of ids, or name one with {ColumnErrors.Remedy(ColumnRole.Id)}.";
        if (timesThere.Max() - timesThere.Min() > 0.5)
            throw new UncleValException(message);
        Warnings.Add(message + " Until then it is taken for one object that moves.");
    }

    private bool HoldsOneObject()
    {
        double[] times = FirstRows.Numbers(tables.Sample, Roles.Time!);
        RequireOnePlace(times);
        long[] bands = Roles.Band is null ? [] : FirstRows.Keys(tables.Sample, Roles.Band);
        List<(double Time, long Band)> epochs = [.. times.Select((time, i) => (time, bands.ElementAtOrDefault(i)))];
        epochs.RemoveAll(epoch => double.IsNaN(epoch.Time));

        // A survey that serves one file for each object may repeat an exposure where its fields overlap.
        bool isServedSo = Roles.Survey.Name is not null && !Roles.IsStrict;
        return isServedSo || epochs.Count - epochs.Distinct().Count() <= MaxRepeatedTimes * epochs.Count;
    }
}

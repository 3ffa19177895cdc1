using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace UncleVal.Cli.Arguments;

/// <summary>
/// The CATALOG argument and the options that say how to read it, shared by every command that reads one.
/// </summary>
internal sealed class CatalogArguments
{
    private readonly Argument<string> catalog = new("CATALOG")
    {
        Description =
            "A HATS collection or catalog, a table file, a folder or a quoted glob; local, http(s)://, s3:// or gs://.",
    };

    /// <summary>
    /// The words after the first band of <c>--bands g r</c>. If the option took them itself it would also take a
    /// CATALOG that follows.
    /// </summary>
    private readonly Argument<string[]> moreWords = new("more") { Hidden = true, Arity = ArgumentArity.ZeroOrMore };

    private readonly Option<string> image = Text(
        "--image",
        "direct|difference",
        "The flux to read. The default is a model's own, or else what the catalog has."
    );
    private readonly Option<string> survey = Text(
        "--survey",
        "NAME",
        "The survey, if it is not recognised: ztf, gaia, ogle, ... or none."
    );
    private readonly Option<string> fluxUnit = Text(
        "--flux-unit",
        "UNIT",
        "The unit of the fluxes, such as uJy, mJy or mag."
    );
    private readonly Option<double[]> zeroPoint = Numbers(
        "--zero-point",
        "MAG",
        1,
        1,
        "The AB magnitude of a flux of 1, for fluxes in counts."
    );
    private readonly Option<string[]> bands = Repeated("--bands", "g,r,...", "Keep only these bands.");
    private readonly Option<string[]> flags = Repeated(
        "--flags",
        "NAME,...|none",
        "The flag columns to apply, in place of the usual ones."
    );
    private readonly Option<string[]> columns = Repeated(
        "--column",
        "ROLE=NAME",
        $"Name a column that the conventions do not find. Roles: {RoleNames}."
    );
    private readonly Option<string> nest = Text(
        "--nest",
        "NAME",
        "The nested column with the light curves. The default prefers forced photometry."
    );
    private readonly Option<string> visits = Text(
        "--visits",
        "FILE",
        "The visit table. Rubin's own is found beside a collection."
    );
    private readonly Option<string> objects = Text(
        "--objects",
        "CATALOG",
        "A table of object properties, joined by id or else by position."
    );
    private readonly Option<string> variables = Text(
        "--known-variables",
        "CATALOG",
        "A list of variables to keep out of training."
    );
    private readonly Option<string> centers = Text(
        "--detector-centers",
        "comcam|lsstcam|FILE",
        "The camera, or a table with detector, x and y."
    );
    private readonly Option<double[]> radius = Numbers(
        "--match-radius",
        "ARCSEC",
        1,
        1,
        "Join by position, within this radius. The default radius is 1."
    );
    private readonly Option<double[]> cone = Numbers(
        "--cone",
        "RA DEC ARCSEC",
        3,
        3,
        "Read only within ARCSEC of a position in degrees."
    );
    private readonly Option<double[]> box = Numbers(
        "--box",
        "RA_MIN RA_MAX DEC_MIN DEC_MAX",
        4,
        4,
        "Read only these ranges, in degrees."
    );
    private readonly Option<double[]> polygon = Numbers(
        "--polygon",
        "RA DEC RA DEC RA DEC ...",
        6,
        10_000,
        "Read only within these corners, in degrees."
    );
    private readonly Option<bool> requireProperties = new("--require-object-properties")
    {
        Description = "Drop light curves whose object has no magnitude or extendedness in their band.",
    };

    private readonly Option[] readingOptions;

    /// <summary>Adds the argument and the options to a command.</summary>
    /// <param name="command">The command, which must have no other argument.</param>
    /// <param name="description">What CATALOG is, if not just a catalog.</param>
    public CatalogArguments(Command command, string? description = null)
    {
        catalog.Description = description ?? catalog.Description;
        image.AcceptOnlyFromAmong("direct", "difference");
        command.Add(catalog);
        command.Add(moreWords);
        readingOptions =
        [
            image,
            survey,
            fluxUnit,
            zeroPoint,
            bands,
            flags,
            columns,
            nest,
            visits,
            objects,
            variables,
            radius,
            centers,
            requireProperties,
            cone,
            box,
            polygon,
        ];
        foreach (Option option in readingOptions)
            command.Add(option);
        command.Validators.Add(Validate);
    }

    private static string RoleNames => string.Join(", ", Enum.GetNames<ColumnRole>()).ToLowerInvariant();

    /// <summary>The path or address of the catalog.</summary>
    public string Path(ParseResult parsed) => Words(parsed.CommandResult).Path;

    /// <summary>The words with which another command reads the same catalog in the same way.</summary>
    public IEnumerable<string> Repeat(ParseResult parsed)
    {
        List<string> words = [Path(parsed)];
        foreach (Option option in readingOptions)
        {
            if (parsed.GetResult(option) is not { Implicit: false } given)
                continue;
            string[] values = [.. given.Tokens.Select(token => token.Value)];
            if (option == bands)
                words.AddRange(option.Name, string.Join(',', [.. values, .. Words(parsed.CommandResult).Others]));
            else if (option == columns || option == flags)
                words.AddRange(values.SelectMany(value => (string[])[option.Name, value]));
            else
                words.AddRange([option.Name, .. values]);
        }
        return words;
    }

    /// <summary>The reading options.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="defaultImage">
    /// The image kind of the model in use, which holds unless <c>--image</c> is given.
    /// </param>
    public CatalogOptions Options(ParseResult parsed, ImageKind? defaultImage = null)
    {
        string[] flagNames = Split(parsed.GetValue(flags));
        var options = new CatalogOptions
        {
            Image = parsed.GetValue(image) is { } kind ? Enum.Parse<ImageKind>(kind, ignoreCase: true) : defaultImage,
            Bands = parsed.GetResult(bands) is null
                ? null
                : Split([.. parsed.GetValue(bands)!, .. Words(parsed.CommandResult).Others]),
            Flags =
                parsed.GetResult(flags) is null ? null
                : flagNames is ["none"] ? []
                : flagNames,
            Survey = parsed.GetValue(survey),
            FluxUnit = parsed.GetValue(fluxUnit),
            ZeroPoint = parsed.GetValue(zeroPoint) is [double magnitude] ? magnitude : null,
            Nest = parsed.GetValue(nest),
            Visits = parsed.GetValue(visits),
            Objects = parsed.GetValue(objects),
            KnownVariables = parsed.GetValue(variables),
            MatchRadiusArcsec = parsed.GetValue(radius) is [double arcsec] ? arcsec : null,
            DetectorCenters = parsed.GetValue(centers),
            RequireObjectProperties = parsed.GetValue(requireProperties),
            Region = Region(parsed),
            Strict =
                parsed.CommandResult.Command.Options.Any(option => option.Name == "--strict")
                && parsed.GetValue<bool>("--strict"),
        };
        foreach (string assignment in parsed.GetValue(columns) ?? [])
        {
            if (assignment.Split('=', 2) is not [string role, { Length: > 0 } name])
            {
                throw new ArgumentException(
                    $"--column takes ROLE=NAME, not '{assignment}'. The roles are: {RoleNames}."
                );
            }

            if (!options.Columns.TryAdd(RoleOf(role), name))
                throw new ArgumentException($"--column names the role '{role}' twice.");
        }
        return options;
    }

    private static Option<string> Text(string name, string help, string description) =>
        new(name) { HelpName = help, Description = description };

    private static Option<string[]> Repeated(string name, string help, string description) =>
        new(name)
        {
            HelpName = help,
            Description = description,
            Arity = ArgumentArity.OneOrMore,
        };

    private static Option<double[]> Numbers(string name, string help, int min, int max, string description) =>
        new(name)
        {
            HelpName = help,
            Description = description,
            Arity = new ArgumentArity(1, max),
            AllowMultipleArgumentsPerToken = max > 1,
            CustomParser = result =>
            {
                double[] numbers =
                [
                    .. result.Tokens.Select(token =>
                        double.TryParse(token.Value, NumberStyles.Float, CultureInfo.InvariantCulture, out double x)
                            ? x
                            : double.NaN
                    ),
                ];
                if (numbers.Length < min || (min < max && numbers.Length % 2 == 1) || numbers.Any(double.IsNaN))
                    result.AddError($"{name} takes the numbers {help}.");
                return numbers;
            },
        };

    private static string[] Split(string[]? lists) =>
        [
            .. (lists ?? []).SelectMany(list =>
                list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            ),
        ];

    private static ColumnRole RoleOf(string role) =>
        string.Concat(role.Where(char.IsLetter)).ToLowerInvariant() switch
        {
            "objectid" or "object" => ColumnRole.Id,
            "filter" => ColumnRole.Band,
            "err" or "error" or "fluxerror" => ColumnRole.FluxErr,
            "magnitude" => ColumnRole.Mag,
            "magerror" or "magnitudeerr" or "magnitudeerror" => ColumnRole.MagErr,
            "mjd" => ColumnRole.Time,
            "zp" => ColumnRole.ZeroPoint,
            string name => Enum.TryParse(name, ignoreCase: true, out ColumnRole known)
                ? known
                : throw new ArgumentException($"--column has no role '{role}'. The roles are: {RoleNames}."),
        };

    private (string Path, List<string> Others) Words(CommandResult result)
    {
        Token[] tokens = [.. result.GetResult(catalog)?.Tokens ?? [], .. result.GetResult(moreWords)?.Tokens ?? []];
        List<string> words = [.. tokens.Select(token => token.Value)];
        int index = Math.Max(
            0,
            words.FindIndex(word => word.AsSpan().ContainsAny("/\\.") || System.IO.Path.Exists(word))
        );
        return words.Count == 0 ? ("", []) : (words[index], [.. words.Where((_, i) => i != index)]);
    }

    private void Validate(CommandResult result)
    {
        (string path, List<string> others) = Words(result);
        bool IsBand(string word) =>
            result.GetResult(bands) is not null && word is not ['-', ..] && !word.AsSpan().ContainsAny("/\\.=");
        if (
            others
                .Prepend(path)
                .FirstOrDefault(word => word is ['-', '-', ..] or ['-', _] && !System.IO.Path.Exists(word)) is
            { } unknown
        )
        {
            result.AddError($"Unrecognized option '{unknown}'.");
        }
        else if (others.Find(word => !IsBand(word)) is { } extra)
        {
            result.AddError(
                $"Unrecognized argument '{extra}'. To read several files, give their folder, or a glob in quotes."
            );
        }

        if (new[] { cone, box, polygon }.Count(option => result.GetResult(option) is not null) > 1)
            result.AddError("Give only one of --cone, --box and --polygon.");
    }

    private SkyRegion? Region(ParseResult parsed) =>
        parsed.GetValue(cone) is [double ra, double dec, double arcsec] ? SkyRegion.Cone(ra, dec, arcsec)
        : parsed.GetValue(box) is [double raMin, double raMax, double decMin, double decMax]
            ? SkyRegion.Box(raMin, raMax, decMin, decMax)
        : parsed.GetValue(polygon) is [_, ..] corners
            ? SkyRegion.Polygon(corners.Chunk(2).Select(corner => (corner[0], corner[1])))
        : null;
}

using System.Diagnostics;
using System.Runtime.CompilerServices;
using UncleVal.Conventions;
using UncleVal.LightCurves.Joins;
using UncleVal.Photometry;
using UncleVal.Tables;
using static UncleVal.LightCurveColumns;

namespace UncleVal.LightCurves.Measurements;

/// <summary>
/// The numeric columns that a catalog and the tables joined to it offer, by their names in the light-curve view.
/// </summary>
internal sealed class CatalogFields
{
    /// <summary>A hidden field that is 1 where the visit table has a measurement's row, and otherwise 0.</summary>
    public const string InVisitTable = "\0visit";

    /// <summary>The same for an object's row in the object table.</summary>
    public const string InObjectTable = "\0object";

    /// <summary>A hidden field that numbers the parts of a light curve that have a flux scale of their own.</summary>
    public const string Part = "\0part";

    /// <summary>
    /// The standard names. A stage acts on their presence, so a catalog's own column of such a name is renamed.
    /// </summary>
    private static readonly string[] Reserved =
    [
        ObjectId,
        Band,
        Ra,
        Dec,
        Extendedness,
        Magnitude,
        ColorGR,
        Flux,
        FluxErr,
        ScienceFlux,
        Mjd,
        Visit,
        Detector,
        Seeing,
        SkyBg,
        ExpTime,
        DetectorRho,
        DetectorCosPhi,
        DetectorSinPhi,
        IsKnownVariable,
        IsVariable,
    ];

    private readonly OrderedDictionary<string, Field> fields = new(StringComparer.Ordinal);
    private readonly Catalog catalog;
    private readonly ColumnRoles roles;

    public CatalogFields(Catalog catalog)
    {
        this.catalog = catalog;
        roles = catalog.Roles;
        AddObjectProperties();
        Add(new Field(Flux, []) { OfMeasurements = batch => batch.Flux() });
        Add(new Field(FluxErr, []) { OfMeasurements = batch => batch.FluxErr() });
        if (roles.Image == ImageKind.Difference)
        {
            TableColumn[] inputs = roles.ScienceFlux is { } science ? [science] : [];
            Add(new Field(ScienceFlux, inputs) { OfMeasurements = batch => batch.ScienceFlux() });
        }
        AddTimesAndConditions();
        if (catalog.HasDetectors)
            AddFocalPlane();
        AddOtherColumns();
    }

    /// <summary>The view's columns after ObjectId and Band, in order.</summary>
    public IEnumerable<Field> Visible => fields.Values.Where(column => !column.IsHidden);

    /// <summary>The names of those among them that are <see cref="LightCurveColumns"/>.</summary>
    public IEnumerable<string> Standard => Visible.Select(column => column.Name).Intersect(Reserved);

    /// <summary>
    /// The catalog's own columns that give an object's position, directly or through the object table.
    /// </summary>
    public TableColumn[] PositionInputs => roles.Position is { } own ? [own.Ra, own.Dec] : [roles.Id!];

    /// <summary>The catalog's own columns that say which image a measurement was made on.</summary>
    public TableColumn[] VisitInputs => [.. new[] { roles.Visit, roles.Detector }.OfType<TableColumn>()];

    /// <summary>The field of a name. One that the catalog lacks is an <see cref="UncleValException"/>.</summary>
    public Field this[string name] =>
        fields.TryGetValue(name, out Field? found)
            ? found
            : throw new UncleValException(
                $"'{catalog.Name}' has no numeric column '{name}', nor has a table joined to it. "
                    + Spelling.Suggestion(name, Visible.Select(column => column.Name))
                    + "Add it, or give CatalogOptions.Visits or CatalogOptions.Objects."
            );

    public bool Has(string name) => fields.ContainsKey(name);

    private static float[] Narrow(BoundBatch batch, string name, ReadOnlySpan<double> values) =>
        Each(batch, name, values, value => (float)value);

    private static float[] Narrow(BoundBatch batch, string name, ReadOnlySpan<long> values) =>
        Each(batch, name, values, value => value == -1 ? float.NaN : value);

    private static float[] Each<T>(BoundBatch batch, object key, ReadOnlySpan<T> source, Func<T, float> convert)
    {
        if (!batch.IsCached(key, source.Length, out float[] values))
        {
            for (int i = 0; i < source.Length; i++)
                values[i] = convert(source[i]);
        }
        return values;
    }

    private static float[] EachRow(BoundBatch batch, object key, Func<int, float> valueOf) =>
        Each(batch, key, Gather.Identity(batch.RowCount).AsSpan(0, batch.RowCount), valueOf);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float[] AtDetectors(BoundBatch batch, float[] byDetector)
    {
        if (!batch.IsCached(byDetector, batch.Count, out float[] values))
        {
            ReadOnlySpan<long> detectors = batch.Detectors;
            for (int i = 0; i < detectors.Length; i++)
                values[i] = byDetector[Math.Min((ulong)detectors[i], (ulong)byDetector.Length - 1)];
        }
        return values;
    }

    private void Add(Field added)
    {
        Debug.Assert((added.OfRows is null) != (added.OfMeasurements is null), "A field has exactly one getter.");
        fields.Add(added.Name, added);
    }

    private TableColumn[] JoinInputs(ObjectTable table) => table.JoinsById ? [roles.Id!] : PositionInputs;

    private TableColumn[] InputsOf(ObjectProperty property, ObjectTable? table) =>
        table is null ? [.. property.Columns] : JoinInputs(table);

    private Field Found(string name, ObjectTable table) =>
        new(name, JoinInputs(table))
        {
            IsHidden = name == InObjectTable,
            OfRows = (batch, _) => Each(batch, name, batch.Matches(table), match => match.File is null ? 0 : 1),
        };

    private void AddObjectProperties()
    {
        if (catalog.HasPositions)
        {
            Add(new Field(Ra, PositionInputs) { OfRows = (batch, _) => Narrow(batch, Ra, batch.Ra) });
            Add(new Field(Dec, PositionInputs) { OfRows = (batch, _) => Narrow(batch, Dec, batch.Dec) });
        }

        bool isFlat = !roles.IsNested;
        bool alerts = isFlat && roles.Survey.AreAlerts;
        ObjectProperty? UsualExtendedness(ColumnFinder columns, bool isOwn) =>
            ObjectProperty.Extendedness(columns, isOwn && alerts);
        if (FindProperty(ColumnRole.Extendedness, UsualExtendedness) is { } extendedness)
            Add(OfObjects(Extendedness, extendedness.Property, extendedness.Table));
        else if (roles.IsDiaObject)
            Add(new Field(Extendedness, []) { OfRows = (batch, _) => EachRow(batch, Extendedness, _ => 0) });

        ObjectProperty? UsualMagnitude(ColumnFinder columns, bool isOwn) =>
            ObjectProperty.Magnitude(columns, isOwn && isFlat);
        if (FindProperty(ColumnRole.ObjectMag, UsualMagnitude) is { } found)
        {
            Field magnitude = OfObjects(Magnitude, found.Property, found.Table);
            Add(magnitude);
            if (found.Property.ByBand.ContainsKey("g") && found.Property.ByBand.ContainsKey("r"))
            {
                float[] Color(BoundBatch batch, string? band)
                {
                    float[] g = magnitude.OfRows!(batch, "g")!;
                    float[] r = magnitude.OfRows(batch, "r")!;
                    return EachRow(batch, ColorGR, row => g[row] - r[row]);
                }
                Add(new Field(ColorGR, magnitude.Inputs) { OfRows = Color, Announce = magnitude.Announce });
            }
        }

        if (catalog.KnownVariables is { } variables)
            Add(Found(IsKnownVariable, variables));
        if (catalog.Objects is { } objects)
            Add(Found(InObjectTable, objects));
    }

    /// <summary>A property as the user named it, or else by convention; from the object table first.</summary>
    private (ObjectProperty Property, ObjectTable? Table)? FindProperty(
        ColumnRole role,
        Func<ColumnFinder, bool, ObjectProperty?> usual
    )
    {
        string? name = catalog.Options.ColumnFor(role);
        ObjectProperty? In(ColumnFinder columns, bool isOwn)
        {
            if (name is null)
                return usual(columns, isOwn);
            return columns.Find(name) is { } column ? ObjectProperty.Single(column) : null;
        }

        if (catalog.Objects is { } objects && In(objects.Columns, isOwn: false) is { } joined)
            return (joined, objects);
        if (In(roles.Scalars, isOwn: true) is { } own)
            return (own, null);
        return name is null ? null : throw ColumnErrors.NoSuchColumn(catalog.Name, name, role, roles.Scalars);
    }

    private Field OfObjects(string name, ObjectProperty property, ObjectTable? table) =>
        new(name, InputsOf(property, table))
        {
            Announce = table is null ? null : () => property.Columns.ToList().ForEach(table.Announce),
            OfRows = (batch, band) =>
            {
                if (property.In(band) is not { } column)
                    return null;
                float[] values = table is null ? batch.PerRow(column).Floats() : batch.Joined(table, column);
                return property.IsFlux
                    ? EachRow(batch, (name, column.Name), row => (float)Magnitudes.FromFlux(values[row]))
                    : values;
            },
        };

    private void AddTimesAndConditions()
    {
        if (roles.Time is { } time)
            Add(new Field(Mjd, [time]) { OfMeasurements = batch => Narrow(batch, Mjd, batch.Mjd) });
        if (roles.Visit is { } visit)
            Add(new Field(Visit, [visit]) { OfMeasurements = batch => Narrow(batch, Visit, batch.Visits) });
        if (catalog.HasDetectors)
        {
            Add(
                new Field(Detector, VisitInputs) { OfMeasurements = batch => Narrow(batch, Detector, batch.Detectors) }
            );
        }

        if (!roles.IsNested && roles.Measurements.Find(roles.Survey.PartNames) is { Kind: not ValueKind.Text } part)
            Add(new(Part, [part]) { OfMeasurements = batch => batch.PerMeasurement(part).Floats(), IsHidden = true });

        (string, ColumnRole)[] conditions =
        [
            (Seeing, ColumnRole.Seeing),
            (SkyBg, ColumnRole.SkyBg),
            (ExpTime, ColumnRole.ExpTime),
        ];
        foreach ((string name, ColumnRole role) in conditions)
        {
            string? given = catalog.Options.ColumnFor(role);
            string[] names = given is null ? roles.NamesOf(role) : [given];
            if (roles.Measurements.Find(names) is { } own)
            {
                Add(name == Seeing ? OfSeeing(own) : OfOwn(name, own));
            }
            else if (catalog.Visits?.Columns.Find(names) is { } joined)
            {
                Add(OfVisits(name, joined, catalog.Visits));
            }
            else if (given is not null)
            {
                throw ColumnErrors.NoSuchColumn(
                    catalog.Visits?.Name ?? catalog.Name,
                    given,
                    role,
                    catalog.Visits?.Columns ?? roles.Measurements
                );
            }
        }

        if (catalog.Visits is { } visits)
        {
            float[] Found(BoundBatch batch, int noRow) =>
                Each(batch, InVisitTable, batch.VisitRows, row => row == noRow ? 0 : 1);
            Add(
                new Field(InVisitTable, VisitInputs)
                {
                    IsHidden = true,
                    OfMeasurements = batch => Found(batch, visits.NoRow),
                }
            );
        }
    }

    /// <summary>
    /// Adds the detectors' coordinates. If the camera is unknown they are hidden, so that no new model is trained on
    /// them. A model that already needs them gets the coordinates of Rubin's camera, with a warning.
    /// </summary>
    private void AddFocalPlane()
    {
        void WarnOfGuess() =>
            catalog.Warn(
                $"The model reads the detectors' positions, but the camera of '{catalog.Name}' is not known, so its "
                    + "detectors are placed as Rubin's are. Give their centres with CatalogOptions.DetectorCenters."
            );

        void AddCoordinate(string name, Func<FocalPlane, float[]> byDetector) =>
            Add(
                new Field(name, roles.Detector is null ? VisitInputs : [roles.Detector])
                {
                    OfMeasurements = batch => AtDetectors(batch, byDetector(catalog.FocalPlane)),
                    IsHidden = !catalog.HasCamera && catalog.Options.Model?.Columns.Contains(name) != true,
                    Announce = catalog.HasCamera ? null : WarnOfGuess,
                }
            );

        AddCoordinate(DetectorRho, plane => plane.Rho);
        AddCoordinate(DetectorCosPhi, plane => plane.CosPhi);
        AddCoordinate(DetectorSinPhi, plane => plane.SinPhi);
    }

    private Field OfOwn(string name, TableColumn column) =>
        new(name, [column])
        {
            OfMeasurements = batch => batch.PerMeasurement(column).Floats(),
            IsRecommendedFlag = roles.Flags.Recommended.Any(flag => flag.Column == column),
        };

    private Field OfSeeing(TableColumn column)
    {
        if (!ColumnFinder.IsNamed(column, roles.Survey.Names.GetValueOrDefault(ColumnRole.Seeing, [])))
            return OfOwn(Seeing, column);
        float[] InArcseconds(BoundBatch batch)
        {
            ReadOnlySpan<float> stored = batch.PerMeasurement(column).Floats().AsSpan(0, batch.Count);
            return Each(batch, Seeing, stored, seeing => (float)(seeing * roles.Survey.SeeingScale));
        }
        return new Field(Seeing, [column]) { OfMeasurements = InArcseconds };
    }

    private Field OfVisits(string name, TableColumn column, VisitTable visits) =>
        new(name, VisitInputs)
        {
            Announce = () => visits.Announce(column),
            OfMeasurements = batch =>
            {
                if (!batch.IsCached(column, batch.Count, out float[] values))
                    Gather.Into(visits.Values(column), batch.VisitRows, values);
                return values;
            },
        };

    /// <summary>
    /// Adds every other number under its own name. A name that is taken gets the prefix of its table.
    /// </summary>
    private void AddOtherColumns()
    {
        void AddAll(ColumnFinder? columns, string prefix, Func<string, TableColumn, Field> create)
        {
            foreach (TableColumn column in columns?.Columns ?? [])
            {
                bool isNumeric = column.Kind is not (ValueKind.Text or ValueKind.Unsupported);
                bool isKey = ReferenceEquals(column, roles.Id) || ReferenceEquals(column, roles.Band);
                bool isReserved = Reserved.Contains(column.Name);
                bool isAlreadyInView = prefix == "catalog" && isReserved && Has(column.Name);
                if (!isNumeric || isKey || isAlreadyInView)
                    continue;

                bool needsPrefix = Has(column.Name) || isReserved || column.Name.Length == 0;
                string name = needsPrefix ? $"{prefix}.{column.Name}" : column.Name;
                if (!Has(name))
                    Add(create(name, column));
            }
        }

        AddAll(roles.Measurements, "catalog", OfOwn);
        AddAll(roles.IsNested ? roles.Scalars : null, "object", (name, column) =>
            new Field(name, [column]) { OfRows = (batch, _) => batch.PerRow(column).Floats() }
        );
        AddAll(catalog.Objects?.Columns, "object", (name, column) =>
            OfObjects(name, ObjectProperty.Single(column), catalog.Objects)
        );
        AddAll(catalog.Visits?.Columns, "visit", (name, column) => OfVisits(name, column, catalog.Visits!));
    }
}

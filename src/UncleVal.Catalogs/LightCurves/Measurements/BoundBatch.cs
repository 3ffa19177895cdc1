using System.Globalization;
using System.Runtime.CompilerServices;
using UncleVal.Conventions;
using UncleVal.LightCurves.Joins;
using UncleVal.Tables;

namespace UncleVal.LightCurves.Measurements;

/// <summary>
/// All the measurements of a batch of a file, flagged ones too, in stored order. Each value is converted or joined when
/// it is first asked for, into buffers that the next batch reuses.
/// </summary>
internal sealed class BoundBatch(TableBinding binding) : MeasurementBatch
{
    /// <summary>
    /// A smaller time cannot be a modern Modified Julian Date, so it is counted from the survey's own time origin.
    /// </summary>
    private const double MaxDaysFromOrigin = 30_000;

    private readonly Catalog catalog = binding.Catalog;
    private readonly ColumnRoles roles = binding.Catalog.Roles;
    private readonly BatchColumns columns = new(binding);
    private readonly Dictionary<object, Slot> cache = [];
    private double[] dates = [];
    private bool[] marks = [];
    private long firstId;
    private int generation;

    public TableBinding Binding => binding;

    private FluxConversion Conversion => field ??= new FluxConversion(this);

    public override ReadOnlySpan<int> Bands => EncodeBands().AsSpan(0, Count);

    /// <summary>Needs a binding for light curves.</summary>
    public override ReadOnlySpan<bool> Usable => FindUsable(null);

    /// <summary>
    /// Whether each row is in the region. A reader may clear more of them before it asks what is <see cref="Usable"/>.
    /// </summary>
    public Span<bool> Selected
    {
        get
        {
            if (!IsCached(nameof(Selected), RowCount, out bool[] selected))
            {
                selected.AsSpan(0, RowCount).Fill(true);
                if (catalog.Options.Region is { } region)
                {
                    ReadOnlySpan<double> ra = Ra;
                    ReadOnlySpan<double> dec = Dec;
                    for (int row = 0; row < RowCount; row++)
                        selected[row] = region.Contains(ra[row], dec[row]);
                }
            }
            return selected.AsSpan(0, RowCount);
        }
    }

    /// <summary>Whether each measurement's row is <see cref="Selected"/>.</summary>
    public ReadOnlySpan<bool> SelectedMeasurements
    {
        get
        {
            if (!IsCached(nameof(SelectedMeasurements), Count, out bool[] selected))
                Gather.Into(Selected, Rows, selected);
            return selected.AsSpan(0, Count);
        }
    }

    public override ReadOnlySpan<long> Keys
    {
        get
        {
            ReadOnlySpan<long> stored = roles.Id is null
                ? []
                : PerRow(roles.Id).Keys(roles.HasTextIds).AsSpan(0, RowCount);

            // Rubin gives a source that belongs to no object, such as an asteroid, the diaObjectId 0.
            if (roles.Id is not null && !(roles.Survey.HasRubinCamera && stored.Contains(0) && roles.IsDiaObject))
                return stored;
            if (!IsCached(nameof(Keys), RowCount, out long[] numbers))
            {
                stored.Replace(numbers, 0, TypedColumn.NoKey);
                for (int row = stored.Length; row < RowCount; row++)
                    numbers[row] = firstId + row;
            }
            return numbers.AsSpan(0, RowCount);
        }
    }

    public override ReadOnlySpan<double> Ra => Coordinate(roles.Position?.Ra, catalog.Objects?.Position?.Ra);

    public override ReadOnlySpan<double> Dec => Coordinate(roles.Position?.Dec, catalog.Objects?.Position?.Dec);

    public override ReadOnlySpan<double> Mjd
    {
        get
        {
            if (roles.Time is not { } time)
                return [];
            double[] stored = Times.ToMjd(PerMeasurement(time).Doubles(), Count, binding.UnitOf(time), ref dates);
            if (roles.Survey.TimeOrigin is not { } origin)
                return stored.AsSpan(0, Count);
            if (!IsCached(nameof(roles.Survey.TimeOrigin), Count, out double[] shifted))
            {
                for (int i = 0; i < Count; i++)
                    shifted[i] = stored[i] < MaxDaysFromOrigin ? stored[i] + origin : stored[i];
            }
            return shifted.AsSpan(0, Count);
        }
    }

    public override ReadOnlySpan<long> Visits =>
        roles.Visit is { } visit ? PerMeasurement(visit).Integers().AsSpan(0, Count) : [];

    public override ReadOnlySpan<long> Detectors
    {
        get
        {
            if (roles.Detector is { } own)
                return PerMeasurement(own).Integers().AsSpan(0, Count);
            if (catalog.Visits is not { GivesDetector: true } visits)
                return [];
            if (!IsCached(nameof(Detectors), Count, out long[] detectors))
            {
                float[] byRow = visits.Values(visits.Detector!);
                ReadOnlySpan<int> rows = VisitRows;
                for (int i = 0; i < rows.Length; i++)
                    detectors[i] = float.IsNaN(byRow[rows[i]]) ? -1 : (long)byRow[rows[i]];
            }
            return detectors.AsSpan(0, Count);
        }
    }

    /// <summary>The row of each measurement.</summary>
    public ReadOnlySpan<int> Rows => columns.Rows;

    /// <summary>Each measurement's row in the visit table.</summary>
    public ReadOnlySpan<int> VisitRows
    {
        get
        {
            if (!IsCached(nameof(VisitRows), Count, out int[] rows))
                catalog.Visits!.Find(Visits, roles.Detector is null ? [] : Detectors, rows.AsSpan(0, Count));
            return rows.AsSpan(0, Count);
        }
    }

    public void Reset(int rowCount, ColumnData flux, long firstRowId)
    {
        RowCount = rowCount;
        Count = flux.Count;
        Offsets = flux.Offsets;
        firstId = firstRowId;
        generation++;
        columns.Reset(rowCount, Count, Offsets);
        EncodeBands();
        BandNames = catalog.Bands.Names;
    }

    public TypedColumn PerMeasurement(TableColumn column) => columns.PerMeasurement(column);

    public TypedColumn PerRow(TableColumn column) => columns.PerRow(column);

    /// <summary>
    /// Gets the buffer that is kept under a key. Returns false if it does not yet hold this batch's values, and the
    /// caller must then fill it.
    /// </summary>
    public bool IsCached<T>(object key, int length, out T[] buffer)
    {
        if (!cache.TryGetValue(key, out Slot? slot))
            cache[key] = slot = new Slot { Buffer = Array.Empty<T>() };
        buffer = (T[])slot.Buffer;
        if (slot.Generation == generation)
            return true;
        slot.Buffer = Buffers.Reserve(ref buffer, length);
        slot.Generation = generation;
        return false;
    }

    /// <summary>
    /// Applies the cuts, and tells <paramref name="removed"/> how many measurements each removed that the earlier ones
    /// had left.
    /// </summary>
    public ReadOnlySpan<bool> FindUsable(Action<string, int>? removed)
    {
        if (!IsCached(nameof(Usable), Count, out bool[] usable))
            Cuts.Apply(this, usable.AsSpan(0, Count), removed);
        return usable.AsSpan(0, Count);
    }

    public override string IdText(int row) =>
        roles.Id is not null && PerRow(roles.Id).Data is TextData text
            ? text[row]?.Trim() ?? ""
            : Keys[row].ToString(CultureInfo.InvariantCulture);

    public override ReadOnlySpan<float> Values(string column)
    {
        Field wanted = catalog.Fields[column];
        if (wanted.OfMeasurements is { } ofMeasurements)
            return ofMeasurements(this).AsSpan(0, Count);
        if (!IsCached(wanted, Count, out float[] values))
            ObjectValues(column, Rows, Bands, values);
        return values.AsSpan(0, Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void ObjectValues(
        string column,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<int> bands,
        Span<float> values
    )
    {
        Func<BoundBatch, string?, float[]?> ofRows = catalog.Fields[column].OfRows!;
        float[]?[] byBand = new float[BandNames.Count + 1][];
        for (int band = -1; band < BandNames.Count; band++)
            byBand[band + 1] = ofRows(this, band < 0 ? null : BandNames[band]);
        for (int i = 0; i < rows.Length; i++)
            values[i] = byBand[bands[i] + 1] is { } byRow ? byRow[rows[i]] : float.NaN;
    }

    /// <summary>Each row's object in a joined table.</summary>
    public ReadOnlySpan<ObjectMatch> Matches(ObjectTable table)
    {
        if (!IsCached(table, RowCount, out ObjectMatch[] matches))
        {
            if (table.JoinsById)
                table.Find(Keys, matches.AsSpan(0, RowCount));
            else
                table.Find(Ra, Dec, Selected, matches.AsSpan(0, RowCount));
        }
        return matches.AsSpan(0, RowCount);
    }

    /// <summary>Each row's value of a joined table's column.</summary>
    public float[] Joined(ObjectTable table, TableColumn column)
    {
        if (!IsCached((table, column.Name), RowCount, out float[] values))
            ObjectTable.Values(Matches(table), file => file.Floats(column.Name), float.NaN, values);
        return values;
    }

    /// <summary>Whether a rule marks each measurement. The array holds until the next call.</summary>
    public bool[] Marks(FlagColumn flag) => flag.Marks(PerMeasurement(flag.Column), ref marks);

    public float[] Flux() => Conversion.Flux();

    public float[] ScienceFlux() => Conversion.ScienceFlux();

    public float[] FluxErr() => Conversion.FluxErr();

    private int[] EncodeBands()
    {
        if (IsCached(nameof(Bands), Count, out int[] codes))
            return codes;
        if (roles.Band is null)
            codes.AsSpan(0, Count).Fill(catalog.Bands.CodeOf(catalog.SoleBand));
        else
            catalog.Bands.Encode(PerMeasurement(roles.Band), codes.AsSpan(0, Count));
        return codes;
    }

    private ReadOnlySpan<double> Coordinate(TableColumn? own, TableColumn? joined)
    {
        if (own is not null)
            return PerRow(own).Doubles().AsSpan(0, RowCount);
        if (!IsCached((nameof(Coordinate), joined!.Name), RowCount, out double[] values))
            ObjectTable.Values(Matches(catalog.Objects!), file => file.Doubles(joined.Name), double.NaN, values);
        return values.AsSpan(0, RowCount);
    }

    private sealed class Slot
    {
        public required object Buffer { get; set; }

        public int Generation { get; set; }
    }
}

using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.LightCurves.Grouping;
using UncleVal.Tables;

namespace UncleVal.LightCurves;

/// <summary>
/// Steps through light curves. While one batch is being read out, the next can be decoded on another thread.
/// </summary>
internal sealed class LightCurveCursor : DataViewRowCursor
{
    private readonly int[] active;
    private readonly CurveColumn[] columns;
    private readonly IEnumerator<(int Part, CurveOrder Curves)> source;
    private readonly bool readsAhead;
    private Rows current;
    private Rows spare;
    private Task<bool>? ahead;
    private long position = -1;
    private long positionInPart;
    private int row = -1;
    private bool isFinished;

    public LightCurveCursor(
        DataViewSchema schema,
        int[] active,
        CurveColumn[] columns,
        IEnumerable<(int, CurveOrder)> source,
        bool readsAhead
    )
    {
        Schema = schema;
        this.active = active;
        this.columns = columns;
        this.readsAhead = readsAhead;
        this.source = source.GetEnumerator();
        current = new Rows(columns.Length);
        spare = new Rows(columns.Length);
    }

    public override DataViewSchema Schema { get; }

    public override long Position => position;

    public override long Batch => current.Part;

    public override bool IsColumnActive(DataViewSchema.Column column) => active.Contains(column.Index);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool MoveNext()
    {
        positionInPart++;
        if (++row >= current.Count && !NextRows())
        {
            Dispose();
            return false;
        }
        position++;
        return true;
    }

    public override ValueGetter<DataViewRowId> GetIdGetter() =>
        (ref DataViewRowId id) =>
        {
            CheckOnRow();
            id = new DataViewRowId((ulong)positionInPart, (ulong)current.Part);
        };

    public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
    {
        int slot = Array.IndexOf(active, column.Index);
        if (slot < 0)
            throw new InvalidOperationException($"Column '{column.Name}' is not active in this cursor.");
        DataViewType type = columns[slot].Type;
        if (type.RawType != typeof(TValue))
            throw new InvalidOperationException($"Column '{column.Name}' holds {type}, not {typeof(TValue)}.");

        Delegate getter = default(TValue) switch
        {
            VBuffer<float> => VectorGetter<float>(slot),
            VBuffer<double> => VectorGetter<double>(slot),
            VBuffer<long> => VectorGetter<long>(slot),
            VBuffer<int> => VectorGetter<int>(slot),
            _ => ScalarGetter<TValue>(slot),
        };
        return (ValueGetter<TValue>)getter;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing && !isFinished)
        {
            isFinished = true;
            position = -1;
            current.Count = 0;

            // Waits for the read-ahead. Its rows will never be used, so an error in them is ignored.
            ((Task?)ahead)?.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
            source.Dispose();
        }
        base.Dispose(disposing);
    }

    private ValueGetter<T> ScalarGetter<T>(int slot)
    {
        return Get;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Get(ref T value)
        {
            CheckOnRow();
            value = Unsafe.As<T[]>(current.Values[slot]!)[row];
        }
    }

    private ValueGetter<VBuffer<T>> VectorGetter<T>(int slot) => new VectorColumn<T>(this, slot).Get;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CheckOnRow()
    {
        if (position < 0)
            throw new InvalidOperationException("The cursor is not on a row.");
    }

    private bool NextRows()
    {
        if (isFinished)
            return false;
        bool hasRows = ahead is null ? Fill(spare) : ahead.GetAwaiter().GetResult();
        if (!hasRows)
            return false;
        if (spare.Part != current.Part)
            positionInPart = 0;
        (current, spare) = (spare, current);
        row = 0;
        if (readsAhead)
            ahead = Task.Run(() => Fill(spare));
        return true;
    }

    private bool Fill(Rows rows)
    {
        while (source.MoveNext())
        {
            (int part, CurveOrder curves) = source.Current;
            if (curves.Count == 0)
                continue;
            rows.Part = part;
            rows.Count = curves.Count;
            curves.Starts.CopyTo(Buffers.Reserve(ref rows.Starts, curves.Count + 1));
            for (int slot = 0; slot < columns.Length; slot++)
                rows.Values[slot] = columns[slot].Copy(curves, rows.Values[slot]);
            return true;
        }
        return false;
    }

    private sealed class VectorColumn<T>(LightCurveCursor cursor, int slot) : ILender<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ArraySegment<T> Lend()
        {
            cursor.CheckOnRow();
            Rows rows = cursor.current;
            int row = cursor.row;
            return new ArraySegment<T>(
                Unsafe.As<T[]>(rows.Values[slot]!),
                rows.Starts[row],
                rows.Starts[row + 1] - rows.Starts[row]
            );
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Get(ref VBuffer<T> value)
        {
            ReadOnlySpan<T> values = Lend();
            var editor = VBufferEditor.Create(ref value, values.Length);
            values.CopyTo(editor.Values);
            value = editor.Commit();
        }
    }

    /// <summary>A batch's active columns, copied out of the reader's buffers.</summary>
    private sealed class Rows(int columns)
    {
        public int Part = -1;
        public int Count;
        public int[] Starts = [];

        public Array?[] Values { get; } = new Array?[columns];
    }
}

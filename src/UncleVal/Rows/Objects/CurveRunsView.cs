using Microsoft.ML;
using UncleVal.Photometry;
using UncleVal.Splits;

namespace UncleVal.Rows.Objects;

/// <summary>Which light curves of a view are read, and how.</summary>
/// <param name="Reader">Reads a row.</param>
/// <param name="WantsObject">Picks objects before their measurements are read.</param>
/// <param name="WantsBand">Picks bands before their measurements are read.</param>
/// <param name="Prepare">May remove measurements. A curve that is left without any is passed over.</param>
internal sealed record CurveSelection(
    LightCurveReader Reader,
    Func<ObjectKey, bool> WantsObject,
    Func<string, bool> WantsBand,
    Action<LightCurve> Prepare
)
{
    /// <summary>For each id that is one of an object's several, the id under which the whole object comes.</summary>
    public Dictionary<ObjectKey, ObjectKey> JoinedIds { get; init; } = [];

    public ObjectKey ObjectOf(ObjectKey id) => JoinedIds.GetValueOrDefault(id, id);
}

/// <summary>
/// Takes the runs of one cursor. A run is the light curves of one object that stand in adjacent rows.
/// </summary>
internal interface IRunSink
{
    /// <summary>False once it has no more use for them, which spares reading the curves and applying a model.</summary>
    bool WantsCurves => true;

    /// <summary>Called at the first row of each run, before any curve of it is read.</summary>
    void Begin(ObjectKey id) { }

    /// <param name="run">At least one curve. They are valid during the call only.</param>
    /// <param name="isAtBatchEdge">
    /// Whether it is the first or last run of a cursor's batch, so that another cursor may hold its continuation.
    /// </param>
    void Add(Span<LightCurve> run, bool isAtBatchEdge);

    /// <summary>Called after the cursor's last row.</summary>
    void Finish();
}

/// <summary>
/// The source's rows, unchanged. Whoever first reads them also sends their selected light curves to sinks, so that one
/// pass over a catalog can serve two purposes.
/// </summary>
internal sealed class CurveRunsView(IDataView source, CurveSelection selection, Func<IRunSink> createSink)
    : DerivedView(source)
{
    private int passes;

    public override DataViewSchema Schema => Source.Schema;

    /// <summary>Reads the view, unless somebody has.</summary>
    public void EnsureRead(CurveScan scan)
    {
        if (passes > 0)
            return;
        scan.Run(this, selection.Reader, (_, moveNext) =>
        {
            long rows = 0;
            while (moveNext())
                rows++;
            return rows;
        });
    }

    public override long? GetRowCount() => Source.GetRowCount();

    protected override IEnumerable<DataViewSchema.Column> SourceColumns(DataViewSchema.Column[] needed)
    {
        passes++;
        return passes > 1 ? needed : [.. needed.UnionBy(selection.Reader.Inputs, column => column.Index)];
    }

    protected override DataViewRowCursor Wrap(DataViewRowCursor cursor, DataViewSchema.Column[] needed) =>
        passes > 1 ? cursor : new Cursor(cursor, selection, createSink());

    private sealed class Cursor(DataViewRowCursor input, CurveSelection selection, IRunSink sink)
        : ForwardingCursor(input)
    {
        private readonly LightCurveReader.Row row = selection.Reader.Open(input);
        private LightCurve[] run = [];
        private int count;
        private long batch = -1;
        private bool isFirstOfBatch;
        private bool isFinished;
        private ObjectKey? id;
        private bool isWanted;

        public override bool MoveNext()
        {
            if (isFinished)
                return false;
            if (!base.MoveNext())
            {
                isFinished = true;
                EndRun(isAtBatchEdge: true);
                sink.Finish();
                return false;
            }

            ObjectKey current = row.ReadId();
            bool isNewBatch = Batch != batch;
            if (isNewBatch)
            {
                EndRun(isAtBatchEdge: true);
                batch = Batch;
                isFirstOfBatch = true;
            }
            if (isNewBatch || current != id)
            {
                id = current;
                isWanted = selection.WantsObject(current);
                if (isWanted)
                    sink.Begin(current);
            }
            if (isWanted && sink.WantsCurves && selection.WantsBand(row.ReadBand()))
                ReadCurve();
            return true;
        }

        private void ReadCurve()
        {
            if (count == run.Length)
                run = [.. run, selection.Reader.NewCurve()];
            int place = count;
            LightCurve curve = run[place];
            row.Read(curve);
            selection.Prepare(curve);
            if (curve.Count == 0)
                return;

            if (count > 0 && curve.Id != run[0].Id)
            {
                EndRun(isAtBatchEdge: false);
                run[place] = run[0];
                run[0] = curve;
            }
            count++;
        }

        private void EndRun(bool isAtBatchEdge)
        {
            if (count == 0)
                return;
            sink.Add(run.AsSpan(0, count), isAtBatchEdge || isFirstOfBatch);
            count = 0;
            isFirstOfBatch = false;
        }
    }
}

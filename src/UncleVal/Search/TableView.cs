using Microsoft.ML;

namespace UncleVal.Search;

/// <summary>The table of variables as a data view.</summary>
internal static class TableView
{
    public static IDataView Of(ObjectVariability[] rows)
    {
        DataOperationsCatalog data = new MLContext().Data;
        return rows.Any(row => row.Key.Text is not null)
            ? data.LoadFromEnumerable(rows.Select(row => new Row<string>(row.ObjectId, row)))
            : data.LoadFromEnumerable(rows.Select(row => new Row<long>(row.Key.Number, row)));
    }

    /// <summary>ML.NET takes its columns from the properties.</summary>
    private sealed class Row<TId>(TId id, ObjectVariability row)
    {
        public TId ObjectId { get; set; } = id;
        public double Ra { get; set; } = row.Ra;
        public double Dec { get; set; } = row.Dec;
        public bool IsTested { get; set; } = row.IsTested;
        public double Significance { get; set; } = row.Significance;
        public double PValue { get; set; } = row.PValue;
        public double QValue { get; set; } = row.QValue;
        public bool IsVariable { get; set; } = row.IsVariable;
        public string Evidence { get; set; } = row.EvidenceText;
        public int Measurements { get; set; } = row.Measurements;
        public int Bands { get; set; } = row.Bands;
        public float MeanMagnitude { get; set; } = row.MeanMagnitude;
        public float Amplitude { get; set; } = row.Amplitude;
        public float AmplitudeErr { get; set; } = row.AmplitudeErr;
        public bool IsUpperLimit { get; set; } = row.IsUpperLimit;
    }
}

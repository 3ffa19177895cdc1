using Microsoft.ML;

namespace UncleVal.Tests.Evaluation;

/// <summary>Views, and models whose output a test can choose.</summary>
public abstract class EvaluationFixture
{
    protected MLContext ML { get; } = new(seed: 1);

    protected static EvaluationOptions AllSplits => new() { Split = DataSplit.All };

    protected static EvaluationOptions Everything => AllSplits with { VariabilityFilter = VariabilityFilter.None };

    protected IDataView View(IEnumerable<CurveRow> rows) => ML.Data.LoadFromEnumerable(rows);

    /// <summary>A model that finds each corrected error from the reported one and its place in the curve.</summary>
    protected ITransformer Correcting(IDataView curves, Func<float, int, float> correct)
    {
        void Map(Reported row, Corrected added) => added.CorrectedFluxErr = [.. row.FluxErr.Select(correct)];
        return ML.Transforms.CustomMapping<Reported, Corrected>(Map, null).Fit(curves);
    }

    protected ITransformer Scaling(IDataView curves, float u) => Correcting(curves, (err, _) => u * err);

    protected sealed class Reported
    {
        public long ObjectId { get; set; }

        public float[] Flux { get; set; } = [];

        public float[] FluxErr { get; set; } = [];
    }

    private sealed class Corrected
    {
        public float[] CorrectedFluxErr { get; set; } = [];
    }
}

using UncleVal.Photometry;

namespace UncleVal.Diagnostics;

/// <summary>
/// How much each input moves ln u. A walk turns a random other measurement into the one being explained, an input at a
/// time in random order; an input's Shapley value is its mean step over many walks.
/// </summary>
internal static class ShapleyValues
{
    private const int Explained = 200;
    private const int Walks = 24;

    /// <summary>The mean |Shapley value| of each of the model's columns, and last that of the band.</summary>
    /// <param name="model">The model to explain.</param>
    /// <param name="draw">Draws a measurement from the population.</param>
    public static double[] Importance(IErrorModel model, Func<Random, SampledMeasurement> draw)
    {
        var random = new Random(1);
        int inputs = model.Columns.Count + 1;
        double[] importance = new double[inputs];
        var batch = new Batch(model.Columns, Walks * (inputs + 1));
        float[] u = new float[batch.Count];
        float[] shift = new float[batch.Count];
        int[][] orders = [.. Enumerable.Range(0, Walks).Select(_ => Enumerable.Range(0, inputs).ToArray())];
        for (int point = 0; point < Explained; point++)
        {
            SampledMeasurement target = draw(random);
            foreach ((int walk, int[] order) in orders.Index())
            {
                SampledMeasurement start = draw(random);
                random.Shuffle(order);
                for (int place = 0; place < inputs; place++)
                {
                    for (int step = 0; step <= inputs; step++)
                        batch.Set((walk * (inputs + 1)) + step, order[place], place < step ? target : start);
                }
            }
            model.Evaluate(batch, u, shift);

            double[] values = new double[inputs];
            foreach ((int walk, int[] order) in orders.Index())
            {
                for (int place = 0, row = walk * (inputs + 1); place < inputs; place++, row++)
                {
                    values[order[place]] +=
                        Math.Log(u[row + 1] / u[row]) is var change && double.IsFinite(change) ? change / Walks : 0;
                }
            }
            for (int input = 0; input < inputs; input++)
                importance[input] += Math.Abs(values[input]) / Explained;
        }
        return importance;
    }

    private sealed class Batch(IReadOnlyList<string> columns, int count) : IMeasurements
    {
        private readonly Dictionary<string, float[]> values = columns.ToDictionary(
            column => column,
            _ => new float[count]
        );
        private readonly List<string> bandNames = [];
        private readonly int[] bands = new int[count];

        public int Count => count;

        public IReadOnlyList<string> BandNames => bandNames;

        public ReadOnlySpan<int> Bands => bands;

        public ReadOnlySpan<float> Values(string column) => values[column];

        public void Set(int row, int input, SampledMeasurement from)
        {
            if (input < columns.Count)
            {
                values[columns[input]][row] = from.Inputs[input];
                return;
            }
            if (!bandNames.Contains(from.Band))
                bandNames.Add(from.Band);
            bands[row] = bandNames.IndexOf(from.Band);
        }
    }
}

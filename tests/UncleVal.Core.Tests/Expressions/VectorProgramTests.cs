using UncleVal.Expressions;

namespace UncleVal.Core.Tests.Expressions;

public class VectorProgramTests
{
    [Test]
    public void ElementaryFunctionsAgreeWithDoublePrecision()
    {
        Expr x = Expr.Input("x");
        (Expr Formula, Func<double, double> Exact, double Low, double High)[] functions =
        [
            (x.Exp(), Math.Exp, -80, 80),
            (x.Log(), Math.Log, 1e-3, 1e3),
            (x.Exp().Log(), value => value, -80, 80),
            (x.Asinh(), Math.Asinh, -1e4, 1e4),
            (x.Softplus(), value => Math.Log(1 + Math.Exp(value)), -30, 100),
        ];
        foreach ((int index, var function) in functions.Index())
        {
            float[] points =
            [
                .. Enumerable.Range(0, 1001).Select(i => (float)double.Lerp(function.Low, function.High, i / 1000.0)),
            ];
            double worst = points
                .Zip(new VectorProgram([function.Formula]).Run(_ => points, points.Length)[0])
                .Max(pair =>
                    Math.Abs(pair.Second - function.Exact(pair.First))
                    / Math.Max(1, Math.Abs(function.Exact(pair.First)))
                );
            Assert.That(worst, Is.LessThan(5e-7), $"function {index}");
        }
    }

    [Test]
    public void DenseLayersEqualPlainSumsAtEveryVectorWidth(
        [Values(128, 256, 512)] int bits,
        [Values(1, 7, 24)] int outputs
    )
    {
        const int Inputs = 5;
        const int Count = 203;
        var random = new Random(outputs);
        float[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => (4 * random.NextSingle()) - 2)];
        Dictionary<string, float[]> columns = Enumerable.Range(0, Inputs).ToDictionary(i => $"{i}", _ => Draw(Count));
        Parameter weights = new("w", outputs, Draw(outputs * Inputs));
        Parameter bias = new("b", outputs, Draw(outputs));

        Expr layer = Expr.Concat([.. columns.Keys.Select(Expr.Input)]).Dense(weights, bias, hardswish: true);
        float[][] actual = new VectorProgram([layer], bits).Run(name => columns[name], Count);
        for (int output = 0; output < outputs; output++)
        {
            IEnumerable<double> expected = Enumerable
                .Range(0, Count)
                .Select(row =>
                    bias.Values[output]
                    + Enumerable
                        .Range(0, Inputs)
                        .Sum(i => (double)weights.Values[(output * Inputs) + i] * columns[$"{i}"][row])
                )
                .Select(sum => sum * Math.Clamp((sum / 6) + 0.5, 0, 1));
            Assert.That(actual[output], Is.EqualTo(expected).Within(1e-5));
        }
    }
}

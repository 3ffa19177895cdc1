using UncleVal.Models;
using UncleVal.Photometry;
using UncleVal.Scaling;
using static UncleVal.LightCurveColumns;

namespace UncleVal.Core.Tests.Models;

/// <summary>
/// A measurement's u must not depend on the tile that it falls in, nor on which code or vectors evaluate that.
/// </summary>
public class TileTests
{
    private const int Count = 101;
    private static readonly string[] Bands = ["g", "r", "i"];

    [Test]
    public void MixedBandsGiveExactlyWhatEachMeasurementGivesAlone(
        [Values] ModelType type,
        [Values(256, 512)] int vectorBits
    )
    {
        var model = new CompiledModel(RandomModel(type), vectorBits);
        Batch all = RandomBatch();
        float[] together = [.. Enumerable.Repeat(-1f, Count + 40)];
        float[] alone = new float[Count];

        int filled = model.Evaluate(all, together.AsSpan(0, Count), []);
        int filledAlone = Enumerable
            .Range(0, Count)
            .Sum(i => model.Evaluate(all with { Start = i, Count = 1 }, alone.AsSpan(i, 1), []));

        Assert.That(together[..Count], Is.EqualTo(alone));
        Assert.That(together[Count..], Is.All.EqualTo(-1), "Nothing is written past the end.");
        Assert.That(alone.Select(float.IsNaN), Is.EqualTo(all.Codes.Select(code => code is -1 or 3)));
        Assert.That((filled, filledAlone), Is.EqualTo((11, 11)));
    }

    [Test]
    public void ThePortablePathAgreesWithTheWideOne([Values] ModelType type)
    {
        float[] portable = new float[Count];
        float[] wide = new float[Count];
        new CompiledModel(RandomModel(type), 256).Evaluate(RandomBatch(), portable, []);
        new CompiledModel(RandomModel(type), 512).Evaluate(RandomBatch(), wide, []);
        Assert.That(portable, Is.EqualTo(wide).Within(1e-3).Percent);
    }

    private static Model RandomModel(ModelType type)
    {
        Feature[] features =
        [
            .. new[] { Flux, FluxErr, Seeing }.Select(name =>
                Feature.Classic(name)! with
                {
                    Mean = 0.1f,
                    Low = -1,
                    High = 1,
                }
            ),
        ];
        var spec = new ModelSpec(
            type,
            ImageKind.Direct,
            Bands,
            features,
            0,
            ModelForm.Of(type).HiddenSizes is null ? [] : [7, 5],
            FluxCut: 500
        )
        {
            ExtraBasis = [new BasisFunction(2, Second: 4), new BasisFunction(0, Knot: 0.2f)],
        };
        var model = new Model(spec, new ParameterSet(seed: 1));
        var random = new Random(2);
        model.Parameters.Assign([.. model.Parameters.Flatten().Select(value => value + (0.2f * random.NextSingle()))]);
        return model;
    }

    private static Batch RandomBatch()
    {
        var random = new Random(3);
        float[] Draw(Func<int, double> value) => [.. Enumerable.Range(0, Count).Select(i => (float)value(i))];
        var columns = new Dictionary<string, float[]>
        {
            [Flux] = Draw(_ => Math.Exp(12 * random.NextDouble()) - 50),
            [FluxErr] = Draw(_ => 20 + random.Next(200)),
            [Seeing] = Draw(i => i % 10 == 0 ? double.NaN : 0.7 + random.NextDouble()),
        };
        return new Batch(columns, [.. Enumerable.Range(0, Count).Select(_ => random.Next(-1, 4))], 0, Count);
    }

    private sealed record Batch(Dictionary<string, float[]> Columns, int[] Codes, int Start, int Count) : IMeasurements
    {
        public IReadOnlyList<string> BandNames => ["i", "g", "r", "unknown"];

        public ReadOnlySpan<int> Bands => Codes.AsSpan(Start, Count);

        public ReadOnlySpan<float> Values(string column) => Columns[column].AsSpan(Start, Count);
    }
}

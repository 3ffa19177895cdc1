using System.Text.Json;
using TorchSharp;
using UncleVal.Training.LibTorch;
using UncleVal.Training.Losses;
using static TorchSharp.torch;

namespace UncleVal.Tests.Training.Losses;

public sealed class ClassicLossTests
{
    private static IEnumerable<TestCaseData> Cases =>
        Expected
            .Cases("losses")
            .Select(c =>
                new TestCaseData(c).SetArgDisplayNames(
                    $"{TypeOf(c)}, softening {Optional(c, "softening")}, penalty {Optional(c, "penalty")}"
                )
            );

    [OneTimeSetUp]
    public void LoadLibTorch() => LibTorchLoader.Load();

    [TestCaseSource(nameof(Cases))]
    public void ValueAndGradientAreThePythonProjects(JsonElement expected)
    {
        using var scope = NewDisposeScope();
        LossBatch batch = BatchOf(expected);
        Tensor u = tensor(Flat(expected, "u"), requires_grad: true);
        var loss = Loss.Of(TypeOf(expected));
        Tensor value =
            loss.Compute(batch, u, null, new LossSettings(default, Optional(expected, "softening")))
            + (loss.Penalty(batch, u, null) * tensor(Optional(expected, "penalty") ?? 0));

        float[] gradient = Flat(expected, "gradientByU");
        Assert.That(value.ToDouble(), Is.EqualTo(expected.Number("value")).Within(1e-3).Percent);
        Assert.That(
            Tensors.Values(autograd.grad([value], [u])[0]),
            Is.EqualTo(gradient).Within(1e-5 * gradient.Max(Math.Abs))
        );
    }

    [Test]
    public void AShiftMovesTheFluxByThatManyCorrectedErrors([Values] LossType type)
    {
        using var scope = NewDisposeScope();
        JsonElement data = Expected.Cases("losses")[0];
        LossBatch batch = BatchOf(data);
        float[] u = Flat(data, "u");
        float[] s = [.. u.Select((_, i) => MathF.Sin(i))];
        LossBatch moved = batch with
        {
            Residual = [.. batch.Residual.Select((flux, i) => flux + (s[i] * u[i] * batch.Err[i]))],
        };
        var settings = new LossSettings(default, 20);
        var loss = Loss.Of(type);

        Assert.That(
            loss.Compute(batch, tensor(u), tensor(s), settings).ToDouble(),
            Is.EqualTo(loss.Compute(moved, tensor(u), null, settings).ToDouble()).Within(1e-3).Percent
        );
        Assert.That(
            loss.Penalty(batch, tensor(u), tensor(s)).ToDouble() / loss.Penalty(batch, tensor(u), null).ToDouble(),
            Is.EqualTo(u.Zip(s, float.Hypot).Average() / u.Average()).Within(1e-5)
        );
    }

    private static LossType TypeOf(JsonElement c) =>
        Enum.Parse<LossType>($"{c.GetProperty("loss")}{c.GetProperty("reduction")}", ignoreCase: true);

    private static double? Optional(JsonElement c, string key) => c.GetProperty(key).Deserialize<double?>();

    private static double[][] Rows(JsonElement c, string key) => c.GetProperty(key).Deserialize<double[][]>()!;

    private static float[] Flat(JsonElement c, string key) =>
        [.. Rows(c, key).SelectMany(row => row).Select(value => (float)value)];

    private static LossBatch BatchOf(JsonElement c)
    {
        double[][] flux = Rows(c, "flux");
        return new LossBatch(
            [.. flux.SelectMany(curve => curve.Select(value => (float)(value - curve[0])))],
            Flat(c, "err"),
            [.. Enumerable.Range(0, flux.Length + 1).Select(curve => curve * flux[0].Length)]
        );
    }
}

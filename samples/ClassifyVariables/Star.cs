/// <summary>An invented star of one of three types, which differ in shape and not in how much they scatter.</summary>
internal sealed record Star(long ObjectId, string Band, double[] Mjd, float[] Flux, float[] FluxErr, string Type)
{
    private const int Measurements = 80;
    private const float Level = 100_000;
    private const float Error = 500;

    private static readonly (string Type, Func<double, double> At)[] Shapes =
    [
        ("wave", phase => double.SinPi(2 * phase)),
        ("sawtooth", phase => phase < 0.2 ? 5 * phase : (1 - phase) / 0.8),
        ("eclipses", phase => Math.Min(0, Math.Abs(phase - 0.5) - 0.12)),
    ];

    public static IEnumerable<Star> Invent() => Enumerable.Range(1, 75).Select(Invent);

    private static Star Invent(int id)
    {
        var random = new Random(id);
        (string type, Func<double, double> at) = Shapes[id % Shapes.Length];
        double period = 0.5 + random.NextDouble();
        double[] times = [.. Enumerable.Range(0, Measurements).Select(i => 60_000 + (0.3 * (i + random.NextDouble())))];
        double[] shape = Array.ConvertAll(times, time => at(time / period % 1));
        double mean = shape.Average();
        double height =
            Error * (5 + (15 * random.NextDouble())) / Math.Sqrt(shape.Average(value => Math.Pow(value - mean, 2)));
        double Noise() => Error * Math.Sqrt(12) * (random.NextDouble() - 0.5);
        float[] flux = Array.ConvertAll(shape, value => (float)(Level + (height * (value - mean)) + Noise()));
        return new Star(id, "r", times, flux, [.. Enumerable.Repeat(Error, Measurements)], type);
    }
}

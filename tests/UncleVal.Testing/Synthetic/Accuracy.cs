namespace UncleVal.Testing;

/// <summary>Measures of a calibration, written independently of the product's.</summary>
public static class Accuracy
{
    /// <summary>The rms of ln(u / true u) over the measurements of constant stars brighter than a magnitude.</summary>
    public static double RmsLogError(
        IEnumerable<SyntheticCurve> curves,
        IEnumerable<float[]> u,
        double brighterThan = 99
    ) =>
        Math.Sqrt(
            curves
                .Zip(u)
                .Where(pair => !pair.First.Varies && pair.First.TrueMagnitude < brighterThan)
                .SelectMany(pair =>
                    pair.Second.Zip(pair.First.TrueU, (fitted, truth) => Math.Pow(Math.Log(fitted / truth), 2))
                )
                .Average()
        );

    /// <summary>1.4826·median |z|.</summary>
    public static double RobustWidth(IEnumerable<float> z)
    {
        float[] sizes = [.. z.Select(Math.Abs)];
        Array.Sort(sizes);
        return 1.4826 * (sizes[sizes.Length / 2] + sizes[(sizes.Length - 1) / 2]) / 2;
    }
}

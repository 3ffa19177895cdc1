using UncleVal.Statistics;

namespace UncleVal.Noise;

/// <summary>The mean of the measurements from Start up to End.</summary>
internal readonly record struct Bin(int Start, int End, double Time, float Flux, float Error)
{
    public int Count => End - Start;
}

/// <summary>
/// Robust means of a light curve over stretches of time, with errors that hold the noise of every timescale. It costs a
/// time that is linear in the measurements.
/// </summary>
internal sealed class BinnedCurve
{
    /// <summary>The reweightings of a mean, after which it hardly moves.</summary>
    private const int Reweightings = 3;

    private readonly Series series;
    private readonly NoiseShares shares;

    /// <summary>Each measurement's share of its bin's mean, times its error.</summary>
    private readonly double[] loads;

    /// <param name="series">The curve. A measurement without a time is in no bin.</param>
    /// <param name="shares">Its noise.</param>
    /// <param name="days">The length of a bin. From one day up, bins begin at noon and so hold whole nights.</param>
    public BinnedCurve(Series series, NoiseShares shares, double days)
    {
        this.series = series;
        this.shares = shares;
        loads = new double[series.Count];
        double NumberOf(int i) => Math.Floor((days < 1 ? series.Times[i] : series.NightNumbers[i]) / days);
        for (int start = 0, end = 1; start < series.Count; start = end++)
        {
            if (!double.IsFinite(series.Times[start]))
                continue;
            double number = NumberOf(start);
            while (end < series.Count && NumberOf(end) == number)
                end++;
            Bins.Add(Average(start, end));
        }
    }

    public List<Bin> Bins { get; } = [];

    /// <summary>Each bin's residual from the robust mean of the others, over its error. Empty for a lone bin.</summary>
    public float[] Residuals()
    {
        float[] residuals = new float[Bins.Count < 2 ? 0 : Bins.Count];
        if (residuals.Length > 0)
            LogScore.Of([.. Bins.Select(bin => bin.Flux)], [.. Bins.Select(bin => bin.Error)], residuals);
        return residuals;
    }

    /// <summary>The variance that a bin's mean would have, were all of the noise white.</summary>
    public double WhiteVariance(Bin bin)
    {
        double sum = 0;
        for (int i = bin.Start; i < bin.End; i++)
            sum += loads[i] * loads[i];
        return sum;
    }

    /// <summary>The same, were all of it shared by a night.</summary>
    public double NightVariance(Bin bin)
    {
        double sum = 0;
        for (int start = bin.Start, end; start < bin.End; start = end)
        {
            double load = LoadOfNight(start, bin.End, out end);
            sum += load * load;
        }
        return sum;
    }

    /// <summary>
    /// The same, were all of it a walk with this timescale. The walk is taken to stand still for a night.
    /// </summary>
    public double SeasonVariance(Bin bin, double days)
    {
        double sum = 0;
        double earlier = 0;
        for (int start = bin.Start, end, last = start; start < bin.End; last = start, start = end)
        {
            if (start > last)
                earlier *= Math.Exp(-Math.Abs(series.Times[start] - series.Times[last]) / days);
            double load = LoadOfNight(start, bin.End, out end);
            sum += load * (load + (2 * earlier));
            earlier += load;
        }
        return sum;
    }

    private double LoadOfNight(int start, int limit, out int end)
    {
        double load = 0;
        for (end = start; end < limit && series.NightNumbers[end] == series.NightNumbers[start]; end++)
            load += loads[end];
        return load;
    }

    private Bin Average(int start, int end)
    {
        ReadOnlySpan<float> flux = series.Flux.AsSpan(start..end);
        ReadOnlySpan<float> errors = series.Errors.AsSpan(start..end);
        Span<double> weights = loads.AsSpan(start..end);
        WeighByNoise(start, end);
        if (flux.Length > 2)
            DistrustOutliers(flux, errors, weights);

        double total = 0;
        double sum = 0;
        double time = 0;
        for (int i = 0; i < flux.Length; i++)
        {
            total += weights[i];
            sum += weights[i] * flux[i];
            time += weights[i] * (series.Times[start + i] - series.Times[start]);
        }
        for (int i = 0; i < flux.Length; i++)
            weights[i] *= errors[i] / total;

        var bin = new Bin(start, end, series.Times[start] + (time / total), (float)(sum / total), 0);
        double variance = (shares.White * WhiteVariance(bin)) + (shares.Night * NightVariance(bin));
        if (shares.Season > 0)
            variance += shares.Season * SeasonVariance(bin, shares.SeasonDays);
        return bin with { Error = (float)Math.Sqrt(variance) };
    }

    /// <summary>Many measurements in one night share its offset, so each of them counts for less.</summary>
    private void WeighByNoise(int start, int limit)
    {
        for (int end; start < limit; start = end)
        {
            LoadOfNight(start, limit, out end);
            double variance = shares.White + (shares.Night * (end - start));
            for (int i = start; i < end; i++)
                loads[i] = 1 / (variance * series.Errors[i] * series.Errors[i]);
        }
    }

    /// <summary>
    /// An outlier is judged by the bin's own scatter where that exceeds the errors, so a star that changes within the
    /// bin keeps all of its values.
    /// </summary>
    private static void DistrustOutliers(ReadOnlySpan<float> flux, ReadOnlySpan<float> errors, Span<double> weights)
    {
        const int StackLength = 128;
        Span<float> work = flux.Length <= StackLength ? stackalloc float[flux.Length] : new float[flux.Length];
        float mean = (float)Median.Of(flux);
        for (int i = 0; i < flux.Length; i++)
            work[i] = Math.Abs(flux[i] - mean) / errors[i];
        float scatter = (float)Math.Max(1, Median.ToSigma * Median.Of(work));
        for (int round = 0; round < Reweightings; round++)
        {
            double total = 0;
            double sum = 0;
            for (int i = 0; i < flux.Length; i++)
            {
                work[i] = StudentT.Weight((flux[i] - mean) / (scatter * errors[i]));
                total += work[i] * weights[i];
                sum += work[i] * weights[i] * flux[i];
            }
            mean = (float)(sum / total);
        }
        for (int i = 0; i < flux.Length; i++)
            weights[i] *= work[i];
    }
}

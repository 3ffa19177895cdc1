namespace UncleVal.Benchmarks.Accuracy;

/// <summary>The kinds of variation that are injected into real light curves.</summary>
internal enum Signal
{
    Sinusoid,
    Flare,
    Eclipse,
    Supernova,
}

/// <summary>Draws signals of unit height, in magnitudes of brightening, on a curve's own times.</summary>
internal static class Signals
{
    public static double[] Draw(Signal signal, double[] times, Random random)
    {
        int count = times.Length;
        if (signal == Signal.Sinusoid)
        {
            double period = 0.3 * Math.Pow(100 / 0.3, random.NextDouble());
            double phase = random.NextDouble();
            return Array.ConvertAll(times, time => double.SinPi(2 * ((time / period) + phase)));
        }

        // Survey cadences would miss most short events, so these are laid on consecutive measurements.
        int start = random.Next(count - 3);
        double[] shape = new double[count];
        for (int i = start; i < count; i++)
        {
            shape[i] = signal switch
            {
                Signal.Flare => Math.Exp(-(i - start) / 2.0),
                Signal.Eclipse => i < start + 3 ? -1 : 0,
                _ => Math.Min(1, (i - start + 1) / Math.Min(count / 4.0, count - start)),
            };
        }
        return shape;
    }

    /// <summary>
    /// Adds a signal to 8% of the objects, in their curves of <see cref="Detrended.LongCurve"/> points or more, and
    /// returns the signal of each curve, or null. Signal and errors are in the survey's own unit, in which the errors
    /// stay as they were.
    /// </summary>
    /// <param name="survey">Their survey.</param>
    /// <param name="curves">The curves, whose fluxes are replaced.</param>
    /// <param name="signal">The kind.</param>
    /// <param name="heights">The range of its height, in units of the curve's median error.</param>
    /// <param name="seed">Picks the curves and the signals.</param>
    public static double[]?[] Inject(
        RealSurvey survey,
        RealCurve[] curves,
        Signal signal,
        (double Low, double High) heights,
        int seed
    )
    {
        const double Share = 0.08;
        var random = new Random(seed);
        HashSet<long> seen = [];
        HashSet<long> chosen = [];
        double[]?[] injected = new double[curves.Length][];
        for (int c = 0; c < curves.Length; c++)
        {
            RealCurve curve = curves[c];
            if (curve.Flux.Length < Detrended.LongCurve)
                continue;
            if (seen.Add(curve.ObjectId) && random.NextDouble() < Share)
                chosen.Add(curve.ObjectId);
            if (!chosen.Contains(curve.ObjectId))
                continue;
            double error = MathNet.Numerics.Statistics.Statistics.Median(survey.InOwnUnit(curve).Errors);
            double height = error * double.Lerp(heights.Low, heights.High, random.NextDouble());
            double[] added = injected[c] = Array.ConvertAll(Draw(signal, curve.Mjd, random), value => height * value);
            float[] flux =
            [
                .. curve.Flux.Select(
                    (own, i) => (float)(survey.InMagnitudes ? own * Math.Pow(10, 0.4 * added[i]) : own + added[i])
                ),
            ];
            float[] fluxErr = survey.InMagnitudes
                ? [.. curve.FluxErr.Select((own, i) => own * flux[i] / curve.Flux[i])]
                : curve.FluxErr;
            curves[c] = curve with { Flux = flux, FluxErr = fluxErr };
        }
        return injected;
    }
}

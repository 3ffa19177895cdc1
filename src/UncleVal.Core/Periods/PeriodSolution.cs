using System.Numerics;

namespace UncleVal.Periods;

/// <summary>One object's period and folded curve, or the reason why it has none. Numbers are then NaN.</summary>
internal sealed class PeriodSolution
{
    /// <summary>The phases at which the fold is sampled for its extremes and its Fourier terms.</summary>
    private const int Samples = 512;

    private readonly PeriodInput? input;
    private readonly FoldModel? model;
    private readonly BandScale[] scales = [];

    /// <summary>The model's phase at <see cref="Epoch"/>.</summary>
    private readonly double epochPhase;

    public PeriodSolution(string reason) => Reason = reason;

    public PeriodSolution(ScaledCurve curve, Fold fold)
    {
        (input, model, scales) = (curve.Input, fold.Model, curve.Scales);
        Period = 1 / fold.Frequency;
        PeriodErr = fold.FrequencyErr * Period * Period;
        Shape = model.Shape.Name;
        EclipseDays = model.Shape.Secondary is null ? double.NaN : model.EclipseWidth * Period;

        double[] values = [.. Enumerable.Range(0, Samples).Select(i => model.ValueAt((double)i / Samples, 0))];
        double faintest = (double)Array.IndexOf(values, values.Min()) / Samples;
        double brightest = (double)Array.IndexOf(values, values.Max()) / Samples;

        // A transit's floor is flat, and its middle is at phase 0.
        epochPhase =
            model.Shape == Periods.Shape.Transit ? 0
            : model.Shape.HasMinima ? faintest
            : brightest;
        Epoch = curve.Origin + (Math.IEEERemainder(epochPhase - model.Phase, 1) * Period);

        int bands = input.Band.Max() + 1;
        Faintest = [.. Enumerable.Range(0, bands).Select(band => FluxAtPhase(faintest - epochPhase, band))];
        Amplitudes = [.. Faintest.Select((low, band) => FluxAtPhase(brightest - epochPhase, band) - low)];

        // The literature's Fourier terms are those of magnitudes, which a flux that reaches zero does not have.
        int longest = scales[curve.Bands.CountBy(place => place).MaxBy(band => band.Value).Key].Band;
        double[] fluxes = [.. Enumerable.Range(0, Samples).Select(i => FluxAtPhase((double)i / Samples, longest))];
        double[] brightness = fluxes.Min() > 0 ? Array.ConvertAll(fluxes, Math.Log) : fluxes;
        Complex first = FourierTerm(brightness, 1);
        (R21, Phi21) = Relative(FourierTerm(brightness, 2), first, 2);
        (R31, Phi31) = Relative(FourierTerm(brightness, 3), first, 3);
    }

    /// <summary>Why there is no period, or null if there is one.</summary>
    public string? Reason { get; }

    /// <summary>In days. For a binary it is the orbit's.</summary>
    public double Period { get; } = double.NaN;

    public double PeriodErr { get; } = double.NaN;

    /// <summary>
    /// The corrected time of a maximum, or of a binary's deepest minimum, near the middle of the data.
    /// </summary>
    public double Epoch { get; } = double.NaN;

    /// <summary>The name of the shape that fits best.</summary>
    public string Shape { get; } = "";

    /// <summary>How long an eclipse or a transit lasts. NaN for the other shapes.</summary>
    public double EclipseDays { get; } = double.NaN;

    /// <summary>ln of the evidence for some period over that for noise and wandering alone.</summary>
    public double LogOdds { get; init; } = double.NaN;

    /// <summary>
    /// Without a period, odds of x or more come by chance less than once in x times (Markov's inequality), so this errs
    /// on the safe side. It stays above zero however high the odds.
    /// </summary>
    public double FalseAlarm => Math.Max(1 / (1 + Math.Exp(LogOdds)), 1e-300);

    /// <summary>The chance that there is a period and that it is this one.</summary>
    public double Confidence { get; init; } = double.NaN;

    public IReadOnlyList<AlternativePeriod> RunnersUp { get; init; } = [];

    /// <summary>The fold's range of flux, by the input's band numbers. NaN for a band that took no part.</summary>
    public double[] Amplitudes { get; } = [];

    /// <summary>The fold's lowest flux, by band.</summary>
    public double[] Faintest { get; } = [];

    /// <summary>A₂/A₁, where the fold's magnitude is ΣAₖ·cos(kθ + φₖ) (Simon and Lee 1981).</summary>
    public double R21 { get; } = double.NaN;

    /// <summary>φ₂ − 2φ₁, from 0 to 2π.</summary>
    public double Phi21 { get; } = double.NaN;

    public double R31 { get; } = double.NaN;

    public double Phi31 { get; } = double.NaN;

    /// <summary>The cycles since <see cref="Epoch"/>, from 0 to 1, at a time of the catalog.</summary>
    public double PhaseOf(double mjd)
    {
        double cycles = ((input?.Corrected(mjd) ?? mjd) - Epoch) / Period;
        return cycles - Math.Floor(cycles);
    }

    public double FluxAt(double mjd, int band) => FluxAtPhase(PhaseOf(mjd), band);

    public double FluxAtPhase(double phase, int band)
    {
        int place = Array.FindIndex(scales, scale => scale.Band == band);
        return place < 0
            ? double.NaN
            : scales[place].Centre + (scales[place].Unit * model!.ValueAt(phase + epochPhase, place));
    }

    private static Complex FourierTerm(double[] values, int k)
    {
        Complex sum = 0;
        for (int i = 0; i < Samples; i++)
            sum -= Complex.FromPolarCoordinates(values[i], -Math.Tau * k * i / Samples);
        return sum;
    }

    private static (double Ratio, double Phase) Relative(Complex term, Complex first, int k) =>
        (term.Magnitude / first.Magnitude, (term.Phase - (k * first.Phase) + (2 * Math.Tau)) % Math.Tau);
}

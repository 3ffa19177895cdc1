using System.Numerics.Tensors;
using UncleVal.Detrending;
using UncleVal.Fitting;
using UncleVal.Models;
using UncleVal.Photometry;
using UncleVal.Visits;

namespace UncleVal.Recipe;

/// <summary>
/// The one loop that fits the noise model. Each round moves the noise law, then the visits' error scales, then the
/// trends, each with the others held still. Better errors give better weights, and so better trends, and with the
/// trends gone the errors shrink. Everything is settled on a sample, and a larger catalog is read only for what belongs
/// to single visits.
/// </summary>
/// <param name="start">A model of <see cref="ScaleAndFloorForm"/>: the features, and any network.</param>
/// <param name="sample">Curves in memory. Those that are marked as variable do not teach the errors.</param>
internal sealed class NoiseFit(Model start, IReadOnlyList<LightCurve> sample)
{
    /// <summary>One for a scale and a floor, and three in which each part leaves a quarter of its error.</summary>
    private const int Rounds = 4;

    /// <summary>The law's first coefficients. By default a scale and a floor for each band.</summary>
    public LinearTerm First { get; init; } = LinearTerm.Unity.With(Coefficient.Plain(start.Spec));

    /// <summary>Whether the law may have other terms than the first.</summary>
    public bool ChoosesTerms { get; init; } = true;

    /// <summary>The visits to learn error scales for, if any.</summary>
    public VisitIndex? Visits { get; init; }

    /// <summary>Null to leave the fluxes as they are.</summary>
    public TrendFit? Trends { get; init; }

    /// <summary>Whether to fit the trends alone, with the reported errors as their weights.</summary>
    public bool KeepsReportedErrors { get; init; }

    /// <summary>All the stars, if the sample holds only a part of them.</summary>
    public ICurveSource? Catalog { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>Told of each round once its law has moved, with a way to get that law as a finished model.</summary>
    public Action<int, Func<Model>>? AfterLaw { get; init; }

    /// <summary>The last votes, or null if too few stars were constant to take any.</summary>
    public Votes? Votes { get; private set; }

    /// <summary>
    /// The errors that the law's u multiplies for each curve: the reported ones, times any visit scales.
    /// </summary>
    public float[] ScaledErrors { get; private set; } = [];

    public FittedErrors Run()
    {
        var law = new LawFit(start, First, sample);
        VisitScaleFit? scales = Visits is null ? null : new VisitScaleFit(Visits);
        var errors = new FittedErrors(LinearTerm.Unity.ApplyTo(start));
        IReadOnlyList<LightCurve> curves = sample;
        ScaledErrors = [.. law.Curves.Err];
        for (int round = 1; round <= Rounds; round++)
        {
            Cancellation.ThrowIfCancellationRequested();
            if (!KeepsReportedErrors && MinimumData.Suffices(curves))
            {
                Votes = Votes is null || Trends is not null ? new Votes(law.Curves, curves) : Votes;
                law.Settle(Votes, ScaledErrors, choosesTerms: ChoosesTerms && round > 1);
                errors = new FittedErrors(law.Model, errors.Visits);
                AfterLaw?.Invoke(round, () => law.Finish(Votes, ScaledErrors));

                // The features come first, and so keep whatever the seeing explains, for visits that are not known.
                if (scales is not null && round > 1)
                {
                    errors = scales.Step(errors, SourceOf(curves, isLast: round == Rounds), Votes.Noise);
                    ScaleErrors(scales, errors, law.Curves, curves, Votes.Noise);
                }
            }
            if (Trends is not null && round < Rounds)
                curves = Trends.Step(errors);
        }

        if (Votes is not null)
        {
            law.Settle(Votes, ScaledErrors, choosesTerms: false);
            errors = new FittedErrors(law.Finish(Votes, ScaledErrors), errors.Visits);
        }
        Trends?.Finish(errors, Catalog);
        return errors;
    }

    private ICurveSource SourceOf(IReadOnlyList<LightCurve> curves, bool isLast) =>
        isLast && Catalog is not null ? Trends?.Detrend(Catalog) ?? Catalog : new CurvesInMemory(curves);

    private void ScaleErrors(
        VisitScaleFit scales,
        FittedErrors errors,
        CurveSet layout,
        IReadOnlyList<LightCurve> curves,
        SquareNoise noise
    ) =>
        Parallel.For(0, curves.Count, c =>
            TensorPrimitives.Multiply(
                curves[c].FluxErr,
                scales.HeldOutScalesOf(curves[c], errors, noise),
                ScaledErrors.AsSpan(layout.RangeOf(c))
            )
        );
}

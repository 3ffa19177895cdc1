namespace UncleVal.Visits;

/// <summary>
/// How much each term varies from visit to visit, and from image to image within a visit. These variances are estimated
/// from all visits together (empirical Bayes), so a term that the data do not need vanishes.
/// </summary>
/// <param name="Terms">The terms in use, as indices into those of the normal equations, in rising order.</param>
/// <param name="OfVisits">The prior variance of each among visits.</param>
/// <param name="OfImages">The prior variance of each image's departure from its visit.</param>
internal sealed record VisitPriors(int[] Terms, double[] OfVisits, double[] OfImages)
{
    /// <summary>
    /// The log evidence that a term must bring at a level to be kept there, which chance gives once in 1,000.
    /// </summary>
    private const double MinLogEvidence = 5;

    /// <summary>
    /// Solving a slot costs about terms³ + 200 operations. The variances are estimated from as many visits as this pays
    /// for.
    /// </summary>
    private const double OperationsPerUpdate = 5e6;

    /// <summary>
    /// The updates after some terms have been dropped, in which the others take up what they explained.
    /// </summary>
    private const int UpdatesAfterDropping = 2;

    /// <summary>A posterior within this share of its prior has learned nothing, to rounding error.</summary>
    private const double MinDeterminedShare = 1e-9;

    /// <summary>Every term, with the same first guess at both levels.</summary>
    public static VisitPriors Start(double[] variances) =>
        new([.. Enumerable.Range(0, variances.Length)], [.. variances], [.. variances]);

    /// <summary>Moves the variances towards those of greatest evidence, by MacKay's fixed-point update.</summary>
    public VisitPriors Update(VisitIndex index, NormalEquations equations, int updates)
    {
        VisitPriors priors = this;
        for (int update = 0; update < updates && priors.Terms.Length > 0; update++)
        {
            Support[] support = priors.SupportOf(index, equations);
            priors = priors.With(Array.ConvertAll(support, own => own.NextVariance));
        }
        return priors;
    }

    /// <summary>
    /// Drops what lacks evidence. Two terms that can stand in for each other both look needless, so only the weaker
    /// half goes at a time.
    /// </summary>
    public VisitPriors Prune(VisitIndex index, NormalEquations equations)
    {
        VisitPriors priors = this;
        while (priors.Terms.Length > 0)
        {
            Support[] support = priors.SupportOf(index, equations);
            double[] variances = [.. priors.OfVisits, .. priors.OfImages];
            int[] weak =
            [
                .. Enumerable
                    .Range(0, variances.Length)
                    .Where(j => variances[j] > 0 && !(support[j].LogEvidence > MinLogEvidence))
                    .OrderBy(j => support[j].LogEvidence),
            ];
            if (weak.Length == 0)
                break;
            foreach (int j in weak.Take((weak.Length + 1) / 2))
                variances[j] = 0;
            priors = priors.With(variances).Update(index, equations, UpdatesAfterDropping);
        }
        return priors;
    }

    /// <summary>New variances, those of visits and then those of images, without the terms that have neither.</summary>
    private VisitPriors With(double[] variances)
    {
        int count = Terms.Length;
        int[] kept = [.. Enumerable.Range(0, count).Where(k => variances[k] > 0 || variances[count + k] > 0)];
        return new VisitPriors(
            Array.ConvertAll(kept, k => Terms[k]),
            Array.ConvertAll(kept, k => variances[k]),
            Array.ConvertAll(kept, k => variances[count + k])
        );
    }

    /// <summary>What the visits say of each term's variance among visits, and then of each among images.</summary>
    private Support[] SupportOf(VisitIndex index, NormalEquations equations)
    {
        int count = Terms.Length;
        double operations = index.SlotCount * (Math.Pow(count, 3) + 200);
        double share = OperationsPerUpdate / operations;

        // Multiples of the golden ratio pick visits evenly, without falling into step with the survey's cycle of bands.
        const double GoldenRatio = 0.6180339887498949;
        int[] visits = [.. Enumerable.Range(0, index.Visits.Length).Where(v => v * GoldenRatio % 1 < share)];
        var byVisit = new Support[visits.Length][];
        Parallel.For(0, visits.Length, i =>
        {
            var posterior = new VisitPosterior(index, visits[i], equations, this);
            byVisit[i] = new Support[2 * count];
            AddSupport(posterior.OfVisit, OfVisits, byVisit[i].AsSpan(0, count));
            for (int image = 0; image < posterior.DepartureCount; image++)
                AddSupport(posterior.DepartureOf(image), OfImages, byVisit[i].AsSpan(count));
        });

        var total = new Support[2 * count];
        foreach (Support[] own in byVisit)
        {
            for (int j = 0; j < total.Length; j++)
                total[j] += own[j];
        }
        return total;
    }

    private static void AddSupport(Gaussian posterior, double[] priorVariances, Span<Support> support)
    {
        for (int k = 0; k < support.Length; k++)
        {
            double variance = posterior.Covariance[k, k];
            double determined = 1 - (variance / priorVariances[k]);
            if (!(determined > MinDeterminedShare && variance > 0))
                continue;

            // Savage and Dickey: the Bayes factor for a coefficient is its prior density at zero over its posterior
            // one.
            double square = posterior.Mean[k] * posterior.Mean[k];
            support[k] += new Support(square, determined, ((square / variance) + Math.Log(1 - determined)) / 2);
        }
    }

    /// <param name="Squares">The sum of the squared posterior means.</param>
    /// <param name="Determined">
    /// The effective number of coefficients that the data, and not the prior, determine.
    /// </param>
    /// <param name="LogEvidence">How much the log evidence would fall if the term were dropped.</param>
    private readonly record struct Support(double Squares, double Determined, double LogEvidence)
    {
        public double NextVariance => Determined > 0 ? Squares / Determined : 0;

        public static Support operator +(Support a, Support b) =>
            new(a.Squares + b.Squares, a.Determined + b.Determined, a.LogEvidence + b.LogEvidence);
    }
}

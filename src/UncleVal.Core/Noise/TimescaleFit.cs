using System.Numerics.Tensors;
using UncleVal.Algebra;
using UncleVal.Photometry;
using UncleVal.Statistics;

namespace UncleVal.Noise;

/// <summary>
/// Fits the <see cref="Timescales"/> so that pairs within a night, single values and means over a night up to a year
/// all have a robust width of 1. Each of those variances is linear in the white, night and season noise, so each round
/// measures the widths and solves a small least-squares problem for every class of brightness.
/// </summary>
internal static class TimescaleFit
{
    /// <summary>
    /// The lengths of bin that are fitted and reported: a night, a week, a month, a season and a year.
    /// </summary>
    public static readonly double[] BinDays = [1, 7, 30, 90, 365];

    /// <summary>Each round leaves about a quarter of the error in a width.</summary>
    private const int Rounds = 4;

    /// <summary>
    /// The tolerances of the widths. Single values come first, since every user has them. Means of values with heavy
    /// tails are nearer to Gaussian than the values are, which no variance can follow to better than a few per cent.
    /// </summary>
    private const double SingleTolerance = 0.003;
    private const double PairTolerance = 0.02;
    private const double MeanTolerance = 0.05;

    /// <summary>
    /// A class has few yearly means, so it heeds those of the classes beside it too, to this tolerance.
    /// </summary>
    private const double NeighbourTolerance = 0.15;

    /// <summary>
    /// What slow noise must take off χ² to be believed, for each class and once more. On white noise it takes off up to
    /// 2 for each, and on the real surveys over 15.
    /// </summary>
    private const double MinGainPerClass = 2;
    private const double MinGain = 8;

    /// <summary>
    /// A value has a say in the weights of the mean that it is compared with. That shrinks the residuals of n values by
    /// this over n, against the mean of the two widths that <c>WidthCalibration</c> goes by.
    /// </summary>
    private const float SelfInfluence = 0.2f;

    /// <summary>No round takes the white noise below this share of what it was.</summary>
    private const double MinWhiteChange = 0.1;

    /// <summary>The prior variance of each share. It decides only what the data cannot tell apart.</summary>
    private const double WhiteVariance = 100;
    private const double SlowVariance = 1;

    /// <param name="curves">Detrended curves of constant stars, whose errors are right for the typical star.</param>
    public static Timescales Run(IReadOnlyList<LightCurve> curves)
    {
        var classes = BrightnessClasses.Of(curves);
        ILookup<int, Star> byClass = curves
            .AsParallel()
            .AsOrdered()
            .Select(curve => Star.Of(curve, classes))
            .ToArray()
            .ToLookup(star => (int)Math.Round(star.Place));
        Star[][] stars = [.. Enumerable.Range(0, classes.Count).Select(number => byClass[number].ToArray())];
        PeerNoise Start(Star[] peers) =>
            new(1, 0, 0, Population.Of([.. peers.Select(star => star.Own.Measured).Where(own => own.Error > 0)]));

        var model = new Timescales(classes, Array.ConvertAll(stars, Start), WidthEquation.SeasonDays[0], Coupling: 0);
        for (int round = 0; round < Rounds; round++)
        {
            var widths = new Width[stars.Length][];
            Timescales present = model;
            Parallel.For(0, stars.Length, number => widths[number] = Measure(stars[number], number, present));
            (Timescales white, double whiteCost) = Solve(model, widths, slowVariance: 0);
            (Timescales slow, double slowCost) = Choices(model)
                .Select(choice => Solve(choice, widths, SlowVariance))
                .MinBy(solved => solved.ChiSquared);
            bool lasts = whiteCost - slowCost > MinGain + (MinGainPerClass * widths.Length);
            Width[][] shared =
            [
                .. widths.Select((own, number) => (Width[])[.. own, .. NeighboursOf(number, widths, present)]),
            ];
            model = lasts ? Solve(slow with { Peers = present.Peers }, shared, SlowVariance).Model : white;
        }
        return model;
    }

    /// <summary>The means of the classes on either side, as they would be with this class's white noise.</summary>
    private static IEnumerable<Width> NeighboursOf(int number, Width[][] widths, Timescales model) =>
        from other in new[] { number - 1, number + 1 }
        where other >= 0 && other < widths.Length
        from width in widths[other]
        where width.Tolerance == MeanTolerance
        let byWhite = width.Equation.Derivatives(model.SeasonDays, model.Coupling)[0]
        let wanted = width.Wanted + (byWhite * (model.Peers[number].White - model.Peers[other].White))
        select width with
        {
            Wanted = wanted,
            Tolerance = NeighbourTolerance,
        };

    private static IEnumerable<Timescales> Choices(Timescales model) =>
        from days in WidthEquation.SeasonDays
        from coupling in WidthEquation.Couplings
        select model with
        {
            SeasonDays = days,
            Coupling = coupling,
        };

    private static (Timescales Model, double ChiSquared) Solve(Timescales model, Width[][] widths, double slowVariance)
    {
        (PeerNoise Noise, double ChiSquared)[] solved =
        [
            .. model.Peers.Zip(widths, (present, own) => SolveClass(model, present, own, slowVariance)),
        ];
        return (model with { Peers = Array.ConvertAll(solved, own => own.Noise) }, solved.Sum(own => own.ChiSquared));
    }

    /// <summary>A slow term that comes out negative is held at zero, and the rest solved again.</summary>
    private static (PeerNoise Noise, double ChiSquared) SolveClass(
        Timescales model,
        PeerNoise present,
        Width[] widths,
        double slowVariance
    )
    {
        if (widths.Length == 0)
            return (present, 0);

        var information = new Matrix(3);
        double[] linear = new double[3];
        double squares = 0;
        foreach ((WidthEquation equation, double wanted, double size, double tolerance) in widths)
        {
            double weight = equation.Weight(tolerance) / (size * size);
            double[] derivatives = equation.Derivatives(model.SeasonDays, model.Coupling);
            information.AddOuterProduct(derivatives, weight);
            TensorPrimitives.MultiplyAdd(derivatives, weight * wanted, linear, linear);
            squares += weight * wanted * wanted;
        }

        double[] priors = [WhiteVariance, slowVariance, slowVariance];
        double[] shares = information.PosteriorCovariance(priors).Times(linear);
        while (Math.Min(shares[1], shares[2]) < 0)
        {
            priors[shares[1] < shares[2] ? 1 : 2] = 0;
            shares = information.PosteriorCovariance(priors).Times(linear);
        }

        shares[0] = Math.Max(shares[0], MinWhiteChange * present.White);
        double chiSquared =
            squares
            - (2 * TensorPrimitives.Dot<double>(shares, linear))
            + TensorPrimitives.Dot<double>(shares, information.Times(shares));
        return (new PeerNoise(shares[0], shares[1], shares[2], present.Own), chiSquared);
    }

    /// <summary>
    /// The widths of one class under the present model. Noise that lasts shows most in bins of many values, and its
    /// coupling in the noisier stars, so those have equations of their own.
    /// </summary>
    private static Width[] Measure(Star[] stars, int number, Timescales model)
    {
        Dictionary<(double Days, bool IsFull, bool IsNoisy), WidthEquation> means = [];
        var pairs = new WidthEquation();
        var singles = new WidthEquation();
        double[] bySlow = new double[1 + WidthEquation.SeasonDays.Length];
        double[] usualCounts = Array.ConvertAll(BinDays, days => UsualCount(stars, days));
        foreach (Star star in stars)
        {
            PeerNoise peers = model.At(star.Place);
            double own = Timescales.OwnFactor(star.Own, peers.Own);
            NoiseShares shares = model.Of(peers, own);
            float[] differences = star.Series.PairDifferences();
            TensorPrimitives.Divide(differences, (float)Math.Sqrt(shares.White), differences);
            pairs.Add(differences, own, 1 / shares.White, []);

            Array.Fill(bySlow, 1 / shares.Total);
            float[] residuals = new float[star.Series.Count];
            LogScore.Of(star.Series.Flux, star.Series.Errors, residuals);
            TensorPrimitives.Divide(residuals, (float)Math.Sqrt(shares.Total), residuals);
            TensorPrimitives.Multiply(residuals, 1 + (SelfInfluence / residuals.Length), residuals);
            singles.Add(residuals, own, 1 / shares.Total, bySlow);

            foreach ((double days, double usualCount) in BinDays.Zip(usualCounts))
            {
                var binned = new BinnedCurve(star.Series, shares, days);
                residuals = binned.Residuals();
                for (int b = 0; b < residuals.Length; b++)
                {
                    Bin bin = binned.Bins[b];
                    double variance = (double)bin.Error * bin.Error;
                    bySlow[0] = binned.NightVariance(bin) / variance;
                    for (int k = 1; k < bySlow.Length; k++)
                        bySlow[k] = binned.SeasonVariance(bin, WidthEquation.SeasonDays[k - 1]) / variance;
                    (double, bool, bool) key = (days, bin.Count > usualCount, own > 1);
                    if (!means.TryGetValue(key, out WidthEquation? equation))
                        means[key] = equation = new WidthEquation();
                    equation.Add([residuals[b]], own, binned.WhiteVariance(bin) / variance, bySlow);
                }
            }
        }

        // The stars of a class share some of their neighbours' noise, so the solution corrects what the class has now.
        PeerNoise present = model.Peers[number];
        Width WidthOf(WidthEquation equation, double tolerance)
        {
            double[] derivatives = equation.Derivatives(model.SeasonDays, model.Coupling);
            double predicted = TensorPrimitives.Dot<double>(
                derivatives,
                [present.White, present.Night, present.Season]
            );
            double width = equation.Width();

            // Errors that are shares of the measured variance alone would favour the widths that are low by chance.
            return new Width(
                equation,
                predicted * width * width,
                predicted * Math.Max(width, MinWhiteChange),
                tolerance
            );
        }
        Width[] widths =
        [
            .. means.Values.Select(equation => WidthOf(equation, MeanTolerance)),
            WidthOf(pairs, PairTolerance),
            WidthOf(singles, SingleTolerance),
        ];
        return Array.FindAll(widths, width => width.Wanted > 0);
    }

    /// <summary>The mean number of measurements in a bin.</summary>
    private static double UsualCount(Star[] stars, double days)
    {
        int BinsOf(int[] nights) =>
            nights.Where((night, i) => i == 0 || Math.Floor(night / days) != Math.Floor(nights[i - 1] / days)).Count();
        return stars.Sum(star => (double)star.Series.Count) / stars.Sum(star => BinsOf(star.Series.NightNumbers));
    }

    /// <summary>The variance that an equation should predict, and the size that its errors are shares of.</summary>
    private sealed record Width(WidthEquation Equation, double Wanted, double Size, double Tolerance);

    private sealed record Star(Series Series, double Place, OwnNoise Own)
    {
        public static Star Of(LightCurve curve, BrightnessClasses classes)
        {
            var series = Series.Of(curve);
            double place = classes.PlaceOf(curve.Band, BrightnessClasses.BrightnessOf(curve));
            return new Star(series, place, series.OwnWhiteNoise());
        }
    }
}

namespace UncleVal.Benchmarks.Accuracy;

/// <summary>The default recipe on synthetic surveys whose true u is known.</summary>
internal static class KnownTruth
{
    private static readonly SyntheticSurvey Million = new() { Objects = Calibrated.MillionMeasurements };

    public static IEnumerable<Figure> LikeDp1()
    {
        const string Case = "scale and floor like DP1's";
        var run = new Calibrated(Million);
        return [.. Errors(Case, run, 0.015, 0.04), .. Flare(Case, run)];
    }

    public static IEnumerable<Figure> Dirty() =>
        Errors(
            "the same, 1% outliers at 8σ, 3% variables",
            new Calibrated(Million with { Outliers = 0.01, Variables = 0.03 }),
            0.02,
            0.05
        );

    public static IEnumerable<Figure> Interacting() =>
        Errors(
            "interactions, a parabola and a step",
            new Calibrated(Million with { Truth = Truths.Interacting }),
            0.015,
            0.04
        );

    public static IEnumerable<Figure> Overestimated() =>
        Errors("overestimated errors", new Calibrated(Million with { Truth = Truths.Overestimated }), 0.015, 0.04);

    public static IEnumerable<Figure> AlreadyRight()
    {
        const string Case = "errors already right";
        var run = new Calibrated(Million with { Truth = Truths.AlreadyRight });
        return
        [
            .. Errors(Case, run, 0.01, 0.01),
            new(Case, "largest abs(u − 1)", run.U.Max(u => u.Max(value => Math.Abs(value - 1))), (0, 0.01)),
        ];
    }

    /// <summary>
    /// Truths that change fast with the true flux of faint stars, which a single noisy measurement does not know.
    /// </summary>
    public static IEnumerable<Figure> SteepInFlux() =>
        new (string Case, Func<Conditions, double> Truth)[]
        {
            ("u levels off, with a bump at 22 mag", Truths.Saturating),
            ("floor added linearly", Truths.Additive),
        }.SelectMany(entry =>
        {
            var run = new Calibrated(Million with { Truth = entry.Truth });
            List<float[]> givenTruth = run.Score(
                run.Test.Select(curve => curve with { Flux = [.. curve.Flux.Select(_ => FluxOf(curve))] })
            );
            return Guarded(Errors(entry.Case, run, 0.015, 0.04), all: 0.026)
                .Append(
                    new(
                        entry.Case,
                        "rms, were the true flux known",
                        Testing.Accuracy.RmsLogError(run.Test, givenTruth),
                        (0, 0.015)
                    )
                    {
                        Guard = (0, 0.017),
                    }
                );
        });

    public static IEnumerable<Figure> Rippled() =>
        Guarded(
            Errors(
                "a 12% ripple across seeing and sky",
                new Calibrated(Million with { Truth = Truths.Rippled }),
                0.015,
                0.04
            ),
            all: 0.03,
            bright: 0.08
        );

    public static IEnumerable<Figure> HeavyTails() =>
        new (string Case, Func<Random, int?> Tails)[]
        {
            ("Student-t noise, 3 degrees of freedom", _ => 3),
            ("Student-t noise, 5 degrees of freedom", _ => 5),
            ("each object Gaussian, t with 4 or t with 2", random => random.Next(3) switch
                {
                    0 => null,
                    1 => 4,
                    _ => 2,
                }),
        }.Select(entry => new Figure(
            entry.Case,
            "robust width",
            new Calibrated(Million with { TailsOfObject = entry.Tails }).RobustWidth(),
            (0.97, 1.03)
        ));

    public static IEnumerable<Figure> Small()
    {
        const string Case = "300 light curves";
        var run = new Calibrated(new SyntheticSurvey { Objects = 50 });
        return
        [
            new(Case, "rms ln(u/true u)", run.RmsLogError()),
            new(Case, "robust width", run.RobustWidth(), (0.95, 1.05)),
        ];
    }

    /// <summary>
    /// Holds the two figures of <see cref="Errors"/>, where they miss their targets, a tenth above today's values.
    /// </summary>
    private static Figure[] Guarded(Figure[] errors, double all, double? bright = null) =>
        [errors[0] with { Guard = (0, all) }, errors[1] with { Guard = bright is { } limit ? (0, limit) : null }];

    private static float FluxOf(SyntheticCurve curve) => (float)Math.Pow(10, 0.4 * (31.4 - curve.TrueMagnitude));

    private static Figure[] Errors(string name, Calibrated run, double all, double bright) =>
        [
            new(name, "rms ln(u/true u)", run.RmsLogError(), (0, all)),
            new(name, "the same, brighter than 19 mag", run.RmsLogError(19), (0, bright)),
        ];

    /// <summary>
    /// Raises each measurement of the stars fainter than 24 mag by ten of its true errors. A floor then adds to that
    /// error too.
    /// </summary>
    private static Figure[] Flare(string name, Calibrated run)
    {
        SyntheticCurve[] faint = [.. run.Test.Where(curve => curve.TrueMagnitude > 24)];
        SyntheticCurve[] flaring =
        [
            .. faint.Select(curve =>
                curve with
                {
                    Flux = [.. curve.FluxErr.Zip(curve.TrueU, (err, u) => FluxOf(curve) + (10 * u * err))],
                }
            ),
        ];
        var shares = flaring
            .Zip(run.Score(flaring))
            .SelectMany(pair =>
                pair.Second.Select(
                    (u, i) =>
                    {
                        SyntheticCurve curve = pair.First;
                        var flare = new Conditions
                        {
                            Band = "ugrizy".IndexOf(curve.Band[0]),
                            Seeing = curve.Seeing[i],
                            IsExtended = curve.Extendedness > 0,
                        };
                        return (
                            Flaring: Truths.LikeDp1(flare with { SignalToNoise = curve.Flux[i] / curve.FluxErr[i] })
                                / u,
                            Quiet: curve.TrueU[i] / u
                        );
                    }
                )
            )
            .ToArray();
        return
        [
            new(
                name,
                "a 10σ flare's share of its true significance, at least",
                shares.Min(share => share.Flaring),
                (0.9, double.PositiveInfinity)
            ),
            new(
                name,
                "the same by the quiet star's error, on average",
                shares.Average(share => share.Quiet),
                (0.9, double.PositiveInfinity)
            ),
        ];
    }
}

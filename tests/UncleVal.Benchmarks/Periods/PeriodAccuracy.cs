using System.Globalization;
using UncleVal.Benchmarks.Accuracy;
using Outcome = UncleVal.Benchmarks.Periods.PeriodSet.Outcome;

namespace UncleVal.Benchmarks.Periods;

/// <summary>
/// How often the period search is right on real stars, beside astropy. The method was developed on the first, third, …
/// object of each set, so the others are also judged apart.
/// </summary>
internal static class PeriodAccuracy
{
    private const double Confident = 0.95;

    /// <summary>Each set's least share of right periods, or greatest share of false alarms below 0.01.</summary>
    private static readonly (string Name, double? Right, double? Alarms)[] Targets =
    [
        ("lyrae", 0.95, null),
        ("lyrae-60", 0.92, null),
        ("lyrae-30", 0.65, null),
        ("asas", 0.65, null),
        ("galactic-plane", null, null),
        ("quasars", null, 0.02),
        ("ztf-shuffled", null, 0.02),
        ("ztf-long", null, 0.05),
    ];

    /// <summary>
    /// Prints the sets that are named, or all. The word "astropy" adds that peer, which takes minutes.
    /// </summary>
    public static void Run(TextWriter output, string[] words)
    {
        using var folder = new TempFolder();
        string[] names = [.. words.Except(["astropy"])];
        output.WriteLine("| case | figure | measured | target |\n| --- | --- | --- | --- |");
        foreach (var target in Targets.Where(target => names.Length == 0 || names.Contains(target.Name)))
        {
            var set = PeriodSet.Named(target.Name);
            Outcome[] outcomes = set.Search(folder);
            List<Figure> figures =
            [
                .. Figures(target, outcomes),
                .. Figures(
                    target with
                    {
                        Name = $"{set.Name}, unseen half",
                    },
                    [.. outcomes.Where((_, i) => i % 2 == 1)]
                ),
            ];
            Outcome[] peer = words.Contains("astropy") && target.Alarms is null ? ByAstropy(set, folder, outcomes) : [];
            if (peer.Length > 0)
                figures.AddRange(Recovery($"{set.Name}, astropy", peer));
            if (set.Name == "galactic-plane")
                figures.AddRange([.. ByType(set.Name, outcomes), .. ByType($"{set.Name}, astropy", peer)]);
            figures.ForEach(figure => output.WriteLine(figure.TableRow));
        }
    }

    private static IEnumerable<Figure> ByType(string name, Outcome[] all) =>
        all.GroupBy(one => one.Type is "EW" or "EA" or "EB" or "PUL" ? one.Type : "uncertain")
            .OrderBy(type => type.Key, StringComparer.Ordinal)
            .SelectMany(type => Recovery($"{name}, {type.Key}", [.. type]));

    private static IEnumerable<Figure> Figures((string Name, double? Right, double? Alarms) target, Outcome[] all)
    {
        string name = target.Name;
        static bool IsAlarm(Outcome one) => one.Found.FalseAlarm < 0.01;
        if (target.Alarms is { } most)
            return [Share(name, "false alarm below 0.01", all, IsAlarm, Figure.AtMost(most))];
        Outcome[] confident = Array.FindAll(all, one => one.Found.Confidence >= Confident);
        Outcome[] right = Array.FindAll(all, one => one.IsRight());
        return
        [
            .. Recovery(name, all, target.Right, name.StartsWith("asas", StringComparison.Ordinal) ? 0.87 : null),
            Share(name, "right, of the confident", confident, one => one.IsRight(), Figure.AtLeast(Confident)),
            Share(
                name,
                "confident, of the right",
                right,
                one => one.Found.Confidence >= Confident,
                Figure.AtLeast(0.5)
            ),
        ];
    }

    private static Figure[] Recovery(string name, Outcome[] all, double? right = null, double? withinTwo = null) =>
        [
            Share(name, "right", all, one => one.IsRight(), right is null ? null : Figure.AtLeast(right.Value)),
            Share(
                name,
                "within a factor of two",
                all,
                one => one.IsWithinTwo,
                withinTwo is null ? null : Figure.AtLeast(withinTwo.Value)
            ),
        ];

    private static Figure Share(
        string name,
        string what,
        Outcome[] all,
        Func<Outcome, bool> holds,
        (double, double)? target
    )
    {
        double share = (double)all.Count(holds) / all.Length;
        double error = Math.Sqrt(share * (1 - share) / all.Length);
        return new Figure(name, $"{what} ({all.Length} objects, ± {error:F3})", share, target);
    }

    private static Outcome[] ByAstropy(PeriodSet set, TempFolder folder, Outcome[] ours)
    {
        Dictionary<string, double> periods = PeriodSpeed
            .Python("periods", set.Write(folder, "csv"))
            .ToDictionary(cells => cells[0], cells => double.Parse(cells[1], CultureInfo.InvariantCulture));
        return [.. ours.Select(one => one with { Found = one.Found with { Period = periods[one.Found.ObjectId] } })];
    }
}

using static UncleVal.Benchmarks.Accuracy.Figure;

namespace UncleVal.Benchmarks.Accuracy;

/// <summary>What the default recipe must achieve on held-out objects of the real surveys.</summary>
internal static class SurveyTargets
{
    /// <summary>
    /// The gains of the Python project's published models on <see cref="RealSurvey.Dp1"/>, as the survey table measures
    /// them. The tests cannot, since the models are not in this repository.
    /// </summary>
    private static readonly double[] PublishedGains = [0.083, 0.049, 0.383, 0.194];

    /// <summary>
    /// The widths of the Objects miss the table's, and their difference flux only ties with the published model. They
    /// are held where they stand.
    /// </summary>
    private const double GuardedMissOfObjects = 0.1;
    private const double GuardedGainOfObjects = 0.04;

    /// <summary>So is the lead on ZTF's short curves.</summary>
    private const double GuardedLead = 0.027;

    /// <summary>The largest width miss, and how far the gain must exceed the magnitude table's.</summary>
    private static readonly Dictionary<RealSurvey, (double? MaxMiss, double Lead)> Targets = new()
    {
        [RealSurvey.ZtfDr19] = (0.05, 0.03),
        [RealSurvey.ZtfDr7] = (0.07, 0.03),
        [RealSurvey.Catalina] = (0.08, 0),
        [RealSurvey.Ogle] = (null, 0),
    };

    public static IEnumerable<Figure> Of(RealSurvey survey)
    {
        var heldOut = new HeldOut(survey);
        Verdict ours = heldOut.Ours();
        double gain = ours.GainOver(heldOut.Reported);
        Verdict table = heldOut.Judged(SimplePeers.MagnitudeTable);
        double tableGain = table.GainOver(heldOut.Reported);
        if (Array.IndexOf(RealSurvey.Dp1, survey) is >= 0 and int index)
        {
            return
            [
                new(survey.Name, "gain", gain, AtLeast(Math.Max(tableGain, PublishedGains[index])))
                {
                    Guard = survey == RealSurvey.Dp1[1] ? AtLeast(GuardedGainOfObjects) : null,
                },
                new(survey.Name, "width miss", ours.WidthMiss, AtMost(table.WidthMiss))
                {
                    Guard = survey.Name.Contains("Dia", StringComparison.Ordinal) ? null : AtMost(GuardedMissOfObjects),
                },
            ];
        }

        (double? maxMiss, double lead) = Targets[survey];
        return
        [
            new(survey.Name, "width miss", ours.WidthMiss, maxMiss is { } miss ? AtMost(miss) : null),
            new(survey.Name, "gain over the table's", gain - tableGain, AtLeast(lead))
            {
                Guard = survey == RealSurvey.ZtfDr7 ? AtLeast(GuardedLead) : null,
            },
        ];
    }
}

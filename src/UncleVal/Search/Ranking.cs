namespace UncleVal.Search;

/// <summary>Turns the objects' figures into the rows of the table.</summary>
internal static class Ranking
{
    /// <summary>The least p-value that is written, which keeps its logarithm finite for whoever plots it.</summary>
    private const double MinPValue = 1e-300;

    /// <summary>The most significant first, and the untested last.</summary>
    /// <param name="objects">In order of their ids, which settles ties.</param>
    /// <param name="model">The null distributions.</param>
    /// <param name="falseDiscoveryRate">Decides which objects are listed as variable.</param>
    public static ObjectVariability[] Of(List<ObjectStatistics> objects, SearchModel model, double falseDiscoveryRate)
    {
        double[] logChances = new double[objects.Count];
        Parallel.For(0, objects.Count, i =>
            logChances[i] = objects[i].Figures.IsTested ? model.LogChance(objects[i].Figures) : double.PositiveInfinity
        );
        int[] order = [.. Enumerable.Range(0, objects.Count).OrderBy(i => logChances[i])];
        double[] qValues = FalseDiscoveries.QValues([
            .. order
                .TakeWhile(i => objects[i].Figures.IsTested)
                .Select(i => Math.Max(MinPValue, Math.Exp(logChances[i]))),
        ]);

        var rows = new ObjectVariability[order.Length];
        Parallel.For(0, rows.Length, rank =>
        {
            double qValue = rank < qValues.Length ? qValues[rank] : double.NaN;
            rows[rank] = RowOf(
                objects[order[rank]],
                model,
                logChances[order[rank]],
                qValue,
                qValue <= falseDiscoveryRate
            );
        });
        return rows;
    }

    /// <summary>One object by itself. It is variable if it would have made the list of the model's catalog.</summary>
    public static ObjectVariability Alone(ObjectFigures figures, SearchModel model)
    {
        double logChance = figures.IsTested ? model.LogChance(figures) : double.NaN;
        return RowOf(new(default, figures), model, logChance, qValue: double.NaN, logChance <= model.LogListedChance);
    }

    private static ObjectVariability RowOf(
        ObjectStatistics own,
        SearchModel model,
        double logChance,
        double qValue,
        bool isListed
    )
    {
        ObjectFigures figures = own.Figures;
        (VariabilityKind kind, VariabilityKind second) = isListed ? figures.Evidences.Ranked() : default;
        bool hasEvent = kind is VariabilityKind.Event or VariabilityKind.Flare or VariabilityKind.Dips;
        bool isMeasured = isListed && figures.Amplitude.Value > 0;
        return new ObjectVariability
        {
            Key = own.Id,
            Ra = figures.Ra,
            Dec = figures.Dec,
            Significance = figures.IsTested ? NormalTail.DeviateOf(logChance) : double.NaN,
            PValue = figures.IsTested ? Math.Max(MinPValue, Math.Exp(logChance)) : double.NaN,
            QValue = qValue,
            Evidence = isListed ? model.EvidenceOf(figures) : VariabilityEvidence.None,
            Kind = kind,
            SecondKind = second,
            Evidences = figures.IsTested ? figures.Evidences : null,
            EventTime = hasEvent ? figures.EventTime : double.NaN,
            EventHeight = hasEvent ? figures.EventHeight : float.NaN,
            EventDuration = hasEvent ? figures.EventDuration : float.NaN,
            WalkAmplitude = figures.WalkAmplitude,
            WalkTimescale = figures.WalkTimescale,
            Slope = figures.Slope,
            Period = figures.PeriodLogOdds > Evidences.Strong ? figures.Period : double.NaN,
            PeriodFalseAlarm = Math.Max(MinPValue, 1 / (1 + Math.Exp(figures.PeriodLogOdds))),
            Measurements = figures.Measurements,
            Bands = figures.Bands,
            MeanMagnitude = figures.MeanMagnitude,
            Amplitude = isMeasured ? figures.Amplitude.Value : figures.Amplitude.UpperLimit,
            AmplitudeErr = isMeasured ? figures.Amplitude.Error : float.NaN,
            IsUpperLimit = !isMeasured && float.IsFinite(figures.Amplitude.UpperLimit),
            DetectionLimit = figures.IsTested ? model.DetectionLimit(figures) : float.NaN,
        };
    }
}

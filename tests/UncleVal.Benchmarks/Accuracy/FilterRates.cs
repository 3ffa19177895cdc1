using Microsoft.ML;
using Microsoft.ML.Data;

namespace UncleVal.Benchmarks.Accuracy;

/// <summary>How many constant stars the default filter loses, and how many known variables it lets through.</summary>
internal static class FilterRates
{
    private static readonly (string Name, Func<Conditions, double> Truth)[] Errors =
    [
        ("u like DP1's", Truths.LikeDp1),
        ("u = 0.3", _ => 0.3),
        ("u = 20", _ => 20),
        ("u levels off", Truths.Saturating),
        ("u from 0.5 to 4, star by star", star => 0.5 * Math.Pow(8, star.ObjectId % 101 / 100.0)),
    ];

    public static IEnumerable<Figure> Constants() =>
        new[] { (Epochs: 10, Objects: 3000), (Epochs: 100, Objects: 1500), (Epochs: 1000, Objects: 400) }.Select(size =>
        {
            double worst = Errors.Max(errors =>
            {
                List<SyntheticCurve> curves = new SyntheticSurvey
                {
                    Epochs = size.Epochs,
                    Objects = size.Objects,
                    Truth = errors.Truth,
                }.Generate();
                return 1 - ((double)Trainable(curves) / curves.Count);
            });
            return new Figure(
                $"constant stars, {size.Epochs:N0} epochs",
                $"share rejected, worst of {Errors.Length} true u",
                worst,
                (0, 0.02)
            );
        });

    /// <summary>The RR Lyrae of Sesar et al. (2010), among twice and ten times as many constant stars.</summary>
    public static IEnumerable<Figure> RRLyrae(string sourceTable)
    {
        var ml = new MLContext();
        SyntheticCurve[] variables = ReadRRLyrae(ml, sourceTable);
        foreach (int constants in new[] { 1000, 5000 })
        {
            IDataView mixed = ml.Data.LoadFromEnumerable(
                variables.Concat(new SyntheticSurvey { Objects = constants }.Generate())
            );
            bool[] flagged =
            [
                .. ml
                    .Transforms.DetectVariability()
                    .Fit(mixed)
                    .Transform(ml.Data.LoadFromEnumerable(variables))
                    .GetColumn<bool>(LightCurveColumns.IsVariable),
            ];
            HashSet<long> objects = [.. variables.Where((_, i) => flagged[i]).Select(curve => curve.ObjectId)];
            string name = $"RR Lyrae among {constants:N0} constant stars";
            yield return new Figure(
                name,
                "share kept out of training",
                variables.Average(curve => objects.Contains(curve.ObjectId) ? 1 : 0),
                (0.95, double.PositiveInfinity)
            );
            yield return new Figure(
                name,
                "share flagged on their own band alone",
                flagged.Average(varies => varies ? 1 : 0)
            );
        }
    }

    public static SyntheticCurve[] ReadRRLyrae(MLContext ml, string sourceTable)
    {
        var options = new CatalogOptions
        {
            Columns =
            {
                [ColumnRole.Id] = "#id",
                [ColumnRole.Mag] = "flux",
                [ColumnRole.MagErr] = "error",
            },
        };
        return
        [
            .. ml.Data.CreateEnumerable<SyntheticCurve>(
                ml.Data.LoadLightCurves(sourceTable, options),
                false,
                ignoreMissingColumns: true
            ),
        ];
    }

    private static long Trainable(List<SyntheticCurve> curves)
    {
        var ml = new MLContext();
        return ml
            .Transforms.UncleCalibrate()
            .CountTrainable(ml.Data.LoadFromEnumerable(curves))
            .Sum(count => count.LightCurves);
    }
}

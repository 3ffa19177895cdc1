using UncleVal.Diagnostics;
using UncleVal.Drawing;
using UncleVal.Evaluation;

namespace UncleVal.Figures;

/// <summary>What the model attends to, and how it was trained.</summary>
internal static class ModelFigures
{
    public static Figure? Importance(ReportData data)
    {
        if (data.Calibrator?.Model is not { } model)
            return null;

        IReadOnlyList<CalibrationCell> bins = data.Metrics.ByMagnitude;
        SampledMeasurement From(CalibrationCell bin, Random random)
        {
            IList<SampledMeasurement> sample = data.Tally.Samples[bin.Bin!.Value.Index].Items;
            return sample[random.Next(sample.Count)];
        }
        SampledMeasurement Typical(Random random)
        {
            long place = random.NextInt64(data.Metrics.Overall.LightCurves);
            return From(bins.First(bin => (place -= bin.LightCurves) < 0), random);
        }
        double[] typical = ShapleyValues.Importance(model, Typical);
        double[] even = ShapleyValues.Importance(model, random => From(bins[random.Next(bins.Count)], random));

        string[] names = [.. model.Columns.Select(Labels.Printable), LightCurveColumns.Band];
        int[] rows =
        [
            .. Enumerable
                .Range(0, names.Length - (model.Bands is null ? 1 : 0))
                .OrderBy(input => typical[input] + even[input]),
        ];
        var x = new Axis("mean |Shapley value| of ln u", 0, 1.05 * Math.Max(0.01, typical.Concat(even).Max()));
        var y = new Axis("", -0.6, rows.Length - 0.4)
        {
            Names = [.. rows.Select((input, row) => ((double)row, names[input]))],
        };
        Panel panel = new Panel("", x, y)
            .Bars(
                Pen.Nth(0, "the catalog as it is"),
                rows.Select((input, row) => (row + 0.0, row + 0.36, typical[input]))
            )
            .Bars(
                Pen.Nth(3, "every magnitude weighted equally"),
                rows.Select((input, row) => (row - 0.36, row + 0.0, even[input]))
            );
        return new Figure(
            "feature-importance",
            "Feature importance",
            "How far each input moves u, from sampled Shapley values: 0.01 is one percent. "
                + "Weighting magnitudes equally shows what matters "
                + "for the few bright stars. Inputs that go together, as flux and error do, share the credit and can "
                + "offset each other.",
            [panel]
        )
        {
            PanelHeight = 70 + (30 * Math.Max(rows.Length, 2)),
        };
    }

    public static Figure? Training(TrainingSummary? summary)
    {
        if (summary is not { History.Count: > 1 })
            return null;

        IReadOnlyList<TrainingPoint> history = summary.History;
        var x = new Axis("step", 0, Math.Max(1, 1.02 * history[^1].Step));
        IEnumerable<(double, double)> Series(Func<TrainingPoint, double> figure) =>
            history.Select(point => ((double)point.Step, figure(point)));
        Axis y = Axis.Around("loss", history.SelectMany(point => new[] { point.TrainingLoss, point.ValidationLoss }));
        Panel loss = new Panel($"Loss ({Labels.Words(summary.Loss)})", x, y)
            .Line(Pen.Nth(3, "training"), Series(point => point.TrainingLoss))
            .Markers(Pen.Nth(3, "training"), history.Count > 60 ? [] : Series(point => point.TrainingLoss), 5)
            .Line(Pen.Nth(0, "validation"), Series(point => point.ValidationLoss))
            .Markers(Pen.Nth(0, "validation"), history.Count > 60 ? [] : Series(point => point.ValidationLoss), 5);
        Panel rate = new Panel(
            "Learning rate",
            x,
            Axis.Around("learning rate", history.Select(point => point.LearningRate), isLog: true)
        ).Line(Pen.Plain(), Series(point => point.LearningRate).Where(point => point.Item2 > 0));
        return new Figure(
            "training-curve",
            "Training curve",
            "The two losses are of different stars, so their levels differ. "
                + "Overfitting shows as a validation loss that climbs while the training loss falls."
                + (
                    summary.ModelType != ModelType.Default
                        ? ""
                        : " Step 0 is already a fitted scale and floor, and the steps train a network on top of it, so "
                            + "a level curve is no fault. "
                            + (
                                summary.HiddenSizes.Count > 0
                                    ? "The network helped on validation, and was kept."
                                    : "The network did not help, and was dropped."
                            )
                ),
            [loss, rate]
        )
        {
            PanelHeight = 280,
        };
    }
}

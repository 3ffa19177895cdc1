using Microsoft.ML;

namespace UncleVal.Benchmarks.Accuracy;

/// <summary>Five-fold cross-validation, by object, on the real DP1 samples.</summary>
internal static class RealData
{
    private const int Folds = 5;
    private const float BrightFlux = 4000;

    private static readonly (string Name, string Path)[] Catalogs =
    [
        ("margin catalog", "object_collection/object_lc_5arcs"),
        ("Objects", "object_collection"),
        ("DiaObjects", "dia_object_collection"),
    ];

    /// <summary>
    /// Each catalog is scored by models trained on the rest of itself. Then the residuals of all three are pooled.
    /// </summary>
    public static IEnumerable<Figure> CrossValidate(string dp1, ImageKind image)
    {
        List<Curve> pooled = [];
        foreach ((string name, string path) in Catalogs)
        {
            List<Curve> heldOut = HeldOut(Path.Combine(dp1, path), image);
            pooled.AddRange(heldOut);
            foreach (Figure figure in Widths($"DP1 {name}, {image.ToString().ToLowerInvariant()}", heldOut))
                yield return figure;
        }
        foreach (Figure figure in Widths($"DP1, all three, {image.ToString().ToLowerInvariant()}", pooled))
            yield return figure;
    }

    private static IEnumerable<Figure> Widths(string name, List<Curve> curves) =>
        new[] { false, true }.Select(bright =>
        {
            Curve[] cell = [.. curves.Where(curve => curve.Direct.Average() > BrightFlux == bright)];
            double before = Testing.Accuracy.RobustWidth(cell.SelectMany(curve => curve.Before)),
                tolerance = bright ? 0.2 : 0.07;
            int objects = cell.DistinctBy(curve => curve.ObjectId).Count();
            return new Figure(
                name,
                $"{(bright ? "above 4,000 nJy" : "faint")}: {objects} objects, width {before:F2} before",
                Testing.Accuracy.RobustWidth(cell.SelectMany(curve => curve.Z)),
                (1 - tolerance, 1 + tolerance)
            )
            {
                Objects = objects,
            };
        });

    private static List<Curve> HeldOut(string path, ImageKind image)
    {
        var ml = new MLContext(seed: 1);
        IDataView curves = ml.Data.Cache(ml.Data.LoadLightCurves(path, new CatalogOptions { Image = image }));
        IDataView judged = ml
            .Transforms.DetectVariability()
            .Append(
                ml.Transforms.CopyColumns(
                    nameof(Curve.Direct),
                    image == ImageKind.Direct ? LightCurveColumns.Flux : LightCurveColumns.ScienceFlux
                )
            )
            .Append(ml.Transforms.Whiten(nameof(Curve.Before)))
            .Fit(curves)
            .Transform(curves);

        List<Curve> heldOut = [];
        foreach (int fold in Enumerable.Range(0, Folds))
        {
            bool IsHeldOut(Identified row) => (int)(((ulong)row.ObjectId * 0x9E3779B97F4A7C15) >> 40) % Folds == fold;
            var model = ml
                .Transforms.UncleCalibrate()
                .Append(ml.Transforms.Whiten(fluxErrColumnName: LightCurveColumns.CorrectedFluxErr))
                .Fit(ml.Data.FilterByCustomPredicate<Identified>(curves, IsHeldOut));
            heldOut.AddRange(
                ml.Data.CreateEnumerable<Curve>(model.Transform(judged), reuseRowObject: false).Where(IsHeldOut)
            );
        }

        // As in evaluation, an object that varies in one band is left out in all.
        HashSet<long> variables = [.. heldOut.Where(curve => curve.IsVariable).Select(curve => curve.ObjectId)];
        return
        [
            .. heldOut
                .Where(curve => curve.Z.Length > 0 && !variables.Contains(curve.ObjectId))
                .DistinctBy(curve => (curve.ObjectId, curve.Band)),
        ];
    }

    private class Identified
    {
        public long ObjectId { get; set; }
    }

    private sealed class Curve : Identified
    {
        public string Band { get; set; } = "";

        public bool IsVariable { get; set; }

        public float[] Direct { get; set; } = [];

        public float[] Before { get; set; } = [];

        public float[] Z { get; set; } = [];
    }
}

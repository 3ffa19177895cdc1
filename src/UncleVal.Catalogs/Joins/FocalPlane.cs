using UncleVal.Conventions;
using UncleVal.Formats;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Joins;

/// <summary>
/// The centres of a camera's detectors, in polar form: ρ = hypot(x, y) and φ = atan2(y, x). Each array is indexed by the
/// detector's number and ends with a NaN for a detector that the camera does not have.
/// </summary>
internal sealed class FocalPlane
{
    public const int ComCamDetectors = 9;
    private const int MostDetectors = 100_000;

    private FocalPlane(IReadOnlyList<(long Detector, double X, double Y)> centres)
    {
        int length = (int)centres.Max(centre => centre.Detector) + 2;
        float[] Each(Func<double, double, double> coordinate)
        {
            float[] values = new float[length];
            Array.Fill(values, float.NaN);
            foreach ((long detector, double x, double y) in centres)
                values[detector] = (float)coordinate(x, y);
            return values;
        }
        Rho = Each(double.Hypot);
        CosPhi = Each((x, y) => Math.Cos(Math.Atan2(y, x)));
        SinPhi = Each((x, y) => Math.Sin(Math.Atan2(y, x)));
    }

    public float[] Rho { get; }

    public float[] CosPhi { get; }

    public float[] SinPhi { get; }

    /// <summary>One raft of 3 × 3 detectors, in units of their spacing.</summary>
    public static FocalPlane ComCam() => OfRafts([(0, 0)]);

    /// <summary>
    /// 21 such rafts on a 5 × 5 grid without its corners, numbered row by row as the detectors of a raft are, so that
    /// detector 94 is the centre. The gaps between rafts, 0.2% of their width, are ignored.
    /// </summary>
    public static FocalPlane LsstCam() =>
        OfRafts([.. Enumerable.Range(0, 25).Select(i => (X: (i % 5) - 2, Y: 2 - (i / 5))).Where(raft => Math.Abs(raft.X * raft.Y) != 4)]);

    /// <summary>A camera by name, or the centres in a table.</summary>
    public static FocalPlane Open(string nameOrPath) => nameOrPath.ToLowerInvariant() switch
    {
        "comcam" or "lsstcomcam" => ComCam(),
        "lsstcam" => LsstCam(),
        _ => Read(nameOrPath),
    };

    private static FocalPlane OfRafts(List<(int X, int Y)> rafts)
    {
        var centres = new List<(long, double, double)>();
        foreach ((int x, int y) in rafts)
        {
            for (int sensor = 0; sensor < ComCamDetectors; sensor++)
                centres.Add((centres.Count, (3 * x) + (sensor % 3) - 1, (3 * y) + 1 - (sensor / 3)));
        }
        return new FocalPlane(centres);
    }

    private static FocalPlane Read(string path)
    {
        var table = new LookupTable(TableFiles.Open(Storages.For(path), path), []);
        TableColumn Column(params string[] names) => table.Columns.Find(names) ?? throw new UncleValException(
            $"The table of detector centres '{path}' has no column '{names[0]}'. It needs detector, x and y, and has: {table.Columns}.");
        List<double>[] read = table.Read(
            [Column([.. UsualNames.Of(ColumnRole.Detector), "id"]), Column("x", "x_mm", "center_x", "centre_x"),
                Column("y", "y_mm", "center_y", "centre_y")],
            column => column.Doubles());
        if (read[0].Count == 0 || read[0].Any(number => number is < 0 or >= MostDetectors || !double.IsInteger(number)))
        {
            throw new UncleValException(
                $"The detectors in '{path}' must be whole numbers from 0 to {MostDetectors - 1}, and there must be one. Correct the table.");
        }
        return new FocalPlane([.. read[0].Select((detector, row) => ((long)detector, read[1][row], read[2][row]))]);
    }
}

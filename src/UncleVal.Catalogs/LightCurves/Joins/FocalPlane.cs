using UncleVal.Conventions.Surveys;
using UncleVal.Formats;
using UncleVal.Storage.Remote;
using UncleVal.Tables;

namespace UncleVal.LightCurves.Joins;

/// <summary>
/// The centres of a camera's detectors, in polar form: ρ = hypot(x, y) and φ = atan2(y, x). Each array is indexed by
/// the detector's number and ends with a NaN for a detector that the camera does not have.
/// </summary>
internal sealed class FocalPlane
{
    public const int ComCamDetectors = 9;
    private const int MaxDetectors = 100_000;

    private FocalPlane(string name, IReadOnlyList<(long Detector, double X, double Y)> centres)
    {
        Name = name;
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

    /// <summary>The camera's name, or that of the file of its detectors.</summary>
    public string Name { get; }

    public float[] Rho { get; }

    public float[] CosPhi { get; }

    public float[] SinPhi { get; }

    /// <summary>
    /// One raft of 3 × 3 detectors, in units of their spacing and with y falling, as the Python project has it.
    /// </summary>
    public static FocalPlane ComCam() =>
        new(
            "LSSTComCam",
            [.. Enumerable.Range(0, ComCamDetectors).Select(d => ((long)d, (d % 3) - 1.0, 1.0 - (d / 3)))]
        );

    /// <summary>
    /// 21 rafts on a 5 × 5 grid without its corners. Rafts, and the detectors in each, are numbered row by row from the
    /// lowest y, so that detector 94 is the centre. These are the nominal positions of Rubin's focal-plane coordinates,
    /// in the millimetres that the Python project's DP2 models expect; the camera as built is within a millimetre of
    /// them.
    /// </summary>
    public static FocalPlane LsstCam()
    {
        const double RaftSpacing = 127;
        const double DetectorSpacing = 42.25;
        List<(long Detector, double X, double Y)> centres = [];
        for (int raft = 0; raft < 25; raft++)
        {
            int raftX = (raft % 5) - 2;
            int raftY = (raft / 5) - 2;
            bool isCorner = Math.Abs(raftX) == 2 && Math.Abs(raftY) == 2;
            if (isCorner)
                continue;
            for (int detector = 0; detector < 9; detector++)
            {
                double x = (RaftSpacing * raftX) + (DetectorSpacing * ((detector % 3) - 1));
                double y = (RaftSpacing * raftY) + (DetectorSpacing * ((detector / 3) - 1));
                centres.Add((centres.Count, x, y));
            }
        }
        return new("LSSTCam", centres);
    }

    /// <summary>A camera by name, or the centres in a table.</summary>
    public static FocalPlane Open(string nameOrPath) =>
        nameOrPath.ToLowerInvariant() switch
        {
            "comcam" or "lsstcomcam" => ComCam(),
            "lsstcam" => LsstCam(),
            _ => Read(nameOrPath),
        };

    private static FocalPlane Read(string path)
    {
        var table = new LookupTable(TableFiles.Open(Storages.For(path), path), []);
        TableColumn Column(params string[] names) =>
            table.Columns.Find(names)
            ?? throw new UncleValException(
                $"The table of detector centres '{path}' has no column '{names[0]}'. "
                    + $"It needs detector, x and y, and has: {table.Columns}."
            );
        List<double>[] read = table.Read(
            [
                Column([.. PlainTables.NamesOf(ColumnRole.Detector), "id"]),
                Column("x", "focal_plane_x", "x_mm", "center_x", "centre_x"),
                Column("y", "focal_plane_y", "y_mm", "center_y", "centre_y"),
            ],
            column => column.Doubles()
        );
        if (read[0].Count == 0 || read[0].Any(number => number is < 0 or >= MaxDetectors || !double.IsInteger(number)))
        {
            throw new UncleValException(
                $"The detectors in '{path}' must be whole numbers from 0 to {MaxDetectors - 1}, and there must be "
                    + "one. Correct the table."
            );
        }
        return new FocalPlane(
            Path.GetFileName(path),
            [.. read[0].Select((detector, row) => ((long)detector, read[1][row], read[2][row]))]
        );
    }
}

namespace UncleVal.Onnx;

/// <summary>
/// What stands in for a missing input: a point source on the central detector, in a typical visit of Data Preview 1.
/// </summary>
internal static class TypicalValues
{
    /// <summary>NaN for a column that has no typical value.</summary>
    public static float Of(string column, string band) =>
        column switch
        {
            LightCurveColumns.Extendedness or LightCurveColumns.DetectorRho or LightCurveColumns.DetectorSinPhi => 0,
            LightCurveColumns.DetectorCosPhi => 1,
            LightCurveColumns.ExpTime => band == "u" ? 38 : 30,
            LightCurveColumns.Seeing => 1.1f,
            LightCurveColumns.SkyBg => band switch
            {
                "u" => 80,
                "g" => 500,
                "r" => 900,
                "i" => 1600,
                "z" => 6000,
                "y" => 4000,
                _ => 1000,
            },
            _ => float.NaN,
        };
}

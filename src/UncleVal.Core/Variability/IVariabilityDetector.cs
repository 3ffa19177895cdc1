using UncleVal.Photometry;

namespace UncleVal.Variability;

/// <summary>Judges single light curves. Any number of threads may use it at once.</summary>
internal interface IVariabilityDetector
{
    /// <summary>The columns that a curve must hold.</summary>
    IReadOnlyList<string> Columns { get; }

    /// <summary>Whether an object that varies in one band should be taken to vary in all.</summary>
    bool JudgesWholeObjects { get; }

    /// <summary>False for fewer than two measurements, which must all be usable.</summary>
    bool IsVariable(LightCurve curve);
}

using UncleVal;
using UncleVal.MLNetInternals;
using UncleVal.Sources.Simulation;

namespace Microsoft.ML;

/// <summary>Simulated surveys, for trying a calibration against a known truth.</summary>
public static class UncleValSimulationExtensions
{
    /// <summary>
    /// Writes a six-band survey with DP1's column names and a visit table. Each measurement's true factor on the
    /// reported error is stored beside it, as <c>trueU</c> for the direct flux and <c>trueDiffU</c> for the difference
    /// flux.
    /// </summary>
    /// <param name="catalog">The context's data operations.</param>
    /// <param name="directory">
    /// A new or empty folder, which is then the catalog's path. It is filled only on success.
    /// </param>
    /// <param name="options">The survey's size and faults, or null for the defaults.</param>
    /// <param name="progress">Receives the number of measurements written.</param>
    /// <param name="cancellationToken">Stops the work and leaves nothing behind.</param>
    /// <exception cref="UncleValException">The folder is in use or cannot be written.</exception>
    /// <include file="../Examples/SimulateSurvey.xml" path="example"/>
    public static void SimulateSurvey(
        this DataOperationsCatalog catalog,
        string directory,
        SimulationOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentException.ThrowIfNullOrEmpty(directory);
        options = (options ?? new SimulationOptions()).Validated();
        options.Seed ??= MLNetHost.Of(catalog).Seed();
        SurveyWriter.Write(directory, options, progress, cancellationToken);
    }
}

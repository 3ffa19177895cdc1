namespace UncleVal;

/// <summary>How the files of a simulated survey are laid out.</summary>
public enum SurveyLayout
{
    /// <summary>
    /// A HATS collection with one row for each object and its light curve nested, as DP1 is published.
    /// </summary>
    Hats,

    /// <summary>The same measurements as a flat table in shuffled order, with a table of objects beside it.</summary>
    Flat,
}

/// <summary>The size and the faults of a simulated survey. The same options always give the same files.</summary>
public sealed record SimulationOptions
{
    private const int MaxEpochs = 10_000;
    private const long MaxObjects = 1_000_000_000_000;

    /// <summary>The number of objects. The default is 5,000.</summary>
    public long Objects { get; set; } = 5000;

    /// <summary>
    /// The measurements of each object in each of the six bands, from 1 to 10,000. The default is 30.
    /// </summary>
    public int Epochs { get; set; } = 30;

    /// <summary>The random seed. When null it is the seed of the <c>MLContext</c>, or 0 if that has none.</summary>
    public int? Seed { get; set; }

    /// <summary>
    /// The power that the true u is raised to, from −2 to 2. At 1, the default, the reported errors are about as much
    /// too small as DP1's; at 0 they are right; below 0 they are too large.
    /// </summary>
    public double Miscalibration { get; set; } = 1;

    /// <summary>
    /// The share of measurements, from 0 to 1, whose noise is eight times their true error. They carry no flag.
    /// </summary>
    public double OutlierFraction { get; set; }

    /// <summary>The share of objects, from 0 to 1, that vary periodically.</summary>
    public double VariableFraction { get; set; }

    /// <summary>The share of measurements, from 0 to 1, that are spoilt and carry a quality flag.</summary>
    public double FlaggedFraction { get; set; }

    /// <summary>
    /// The strength, from 0 to 10, of the errors that the stars of a visit share (zero points, gradients, sky offsets
    /// and error scales) and of blends that follow the seeing. At 0, the default, there are none; 1 is realistic.
    /// </summary>
    public double Systematics { get; set; }

    /// <summary>
    /// The standard deviation, from 0 to 2, of the logarithm of each object's own factor on its noise. At 0, the
    /// default, all objects are alike; 0.35 is realistic.
    /// </summary>
    public double OwnNoise { get; set; }

    /// <summary>
    /// The strength, from 0 to 10, of the noise that an object keeps for a night and for a season. At 0, the default,
    /// there is none; at 1 they are a half and a quarter of its white noise.
    /// </summary>
    public double SlowNoise { get; set; }

    /// <summary>The measurements of an object in one band and night, from 1 to 100. The default is 1.</summary>
    public int EpochsPerNight { get; set; } = 1;

    /// <summary>The days from one night of the survey to the next, from 1 to 100. The default is 1.</summary>
    public int DaysBetweenNights { get; set; } = 1;

    /// <summary>How the files are laid out.</summary>
    public SurveyLayout Layout { get; set; }

    /// <summary>Whether to replace an earlier simulation in the same folder. Nothing else is ever replaced.</summary>
    public bool Overwrite { get; set; }

    /// <summary>Pads a HATS catalog with filler columns to the 1,335 leaves of DP1's, for benchmarks.</summary>
    internal bool AsWideAsDp1 { get; set; }

    internal bool HasSystematics => Systematics > 0;

    /// <summary>A checked copy.</summary>
    internal SimulationOptions Validated()
    {
        Require(Objects is >= 1 and <= MaxObjects, "The number of objects must be between 1 and 10^12.");
        Require(Epochs is >= 1 and <= MaxEpochs, "The number of epochs must be between 1 and 10,000.");
        Require(Math.Abs(Miscalibration) <= 2, "The miscalibration must be between -2 and 2.");
        Require(OutlierFraction is >= 0 and <= 1, "The share of outliers must be between 0 and 1.");
        Require(VariableFraction is >= 0 and <= 1, "The share of variables must be between 0 and 1.");
        Require(FlaggedFraction is >= 0 and <= 1, "The share of flagged measurements must be between 0 and 1.");
        Require(Systematics is >= 0 and <= 10, "The strength of the systematics must be between 0 and 10.");
        Require(OwnNoise is >= 0 and <= 2, "The spread of the objects' own noise must be between 0 and 2.");
        Require(SlowNoise is >= 0 and <= 10, "The strength of the slow noise must be between 0 and 10.");
        Require(EpochsPerNight is >= 1 and <= 100, "The epochs in a night must number between 1 and 100.");
        Require(DaysBetweenNights is >= 1 and <= 100, "The days between nights must number between 1 and 100.");
        Require(Enum.IsDefined(Layout), "The layout must be Hats or Flat.");
        return this with { };
    }

    private static void Require(bool condition, string message)
    {
        if (!condition)
            throw new ArgumentException(message);
    }
}

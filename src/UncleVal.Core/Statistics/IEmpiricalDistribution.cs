namespace UncleVal.Statistics;

/// <summary>The distribution of at least one residual z, held exactly or in bins.</summary>
internal interface IEmpiricalDistribution
{
    long Count { get; }

    /// <summary>The distinct values or bin centres, with how many residuals each stands for.</summary>
    IEnumerable<(double Value, long Weight)> Points { get; }

    double CountBelow(double z);

    /// <summary>How many have |z| ≤ size.</summary>
    double CountWithin(double size);

    /// <summary>A quantile of |z|.</summary>
    double SizeQuantile(double probability);

    /// <summary>max |Fn − Φ| and n·∫(Fn − Φ)²/(Φ(1 − Φ)) dΦ, which share their values of Φ.</summary>
    (double KolmogorovSmirnov, double AndersonDarling) DistancesFromNormal();
}

namespace UncleVal.Photometry;

/// <summary>A fitted function from one measurement to its factor u. Any number of threads may use it at once.</summary>
internal interface IErrorModel
{
    /// <summary>The numeric light-curve columns that it reads.</summary>
    IReadOnlyList<string> Columns { get; }

    /// <summary>Those of the <see cref="Columns"/> for which it fills in a value that is missing.</summary>
    IEnumerable<string> FilledColumns => Columns.Except([LightCurveColumns.Flux, LightCurveColumns.FluxErr]);

    /// <summary>The bands that it knows, or null when it takes any.</summary>
    IReadOnlyList<string>? Bands { get; }

    /// <summary>Whether it also shifts the flux, by s·u·err.</summary>
    bool ShiftsFlux { get; }

    /// <summary>The factors that the caller applies after <see cref="Evaluate"/>, or null for none.</summary>
    IVisitScales? VisitScales => null;

    /// <summary>
    /// Writes u, and s when <see cref="ShiftsFlux"/>. They are NaN where the flux is not finite, the error is not
    /// finite and positive, or the band is missing or unknown; whether an unknown band is an error is the caller's
    /// decision.
    /// </summary>
    /// <returns>The number of measurements in which a missing feature value was filled in.</returns>
    int Evaluate(IMeasurements measurements, Span<float> u, Span<float> shift);
}

namespace UncleVal;

/// <summary>What a catalog's column means, for <see cref="CatalogOptions.Columns"/>.</summary>
public enum ColumnRole
{
    /// <summary>The object's id: an integer or text.</summary>
    Id,

    /// <summary>The band: text or an integer.</summary>
    Band,

    /// <summary>The flux, in nJy unless the options, the file or the survey give another unit.</summary>
    Flux,

    /// <summary>The error of <see cref="Flux"/>.</summary>
    FluxErr,

    /// <summary>The measured AB magnitude, in place of <see cref="Flux"/>.</summary>
    Mag,

    /// <summary>The error of <see cref="Mag"/>.</summary>
    MagErr,

    /// <summary>The flux on the direct image, which difference photometry uses where there is one.</summary>
    ScienceFlux,

    /// <summary>The time, as a Modified Julian Date or a Julian Date.</summary>
    Time,

    /// <summary>The visit's id, an integer.</summary>
    Visit,

    /// <summary>The detector's number.</summary>
    Detector,

    /// <summary>The right ascension in degrees.</summary>
    Ra,

    /// <summary>The declination in degrees.</summary>
    Dec,

    /// <summary>The object's extendedness in every band, in the catalog or the object table.</summary>
    Extendedness,

    /// <summary>The object's AB magnitude in every band, in the catalog or the object table.</summary>
    ObjectMag,

    /// <summary>The PSF's full width at half maximum in arcseconds, in the catalog or the visit table.</summary>
    Seeing,

    /// <summary>The sky background, in the catalog or the visit table.</summary>
    SkyBg,

    /// <summary>The exposure time in seconds, in the catalog or the visit table.</summary>
    ExpTime,

    /// <summary>Each measurement's zero point: the AB magnitude of a flux of 1.</summary>
    ZeroPoint,
}

namespace UncleVal.Conventions.Surveys;

/// <summary>Gaia's epoch photometry, in electrons a second.</summary>
internal static class Gaia
{
    /// <summary>A row for each transit and band.</summary>
    public static SurveyConvention Long { get; } =
        new(
            "Gaia",
            "epoch photometry",
            "https://gea.esac.esa.int/archive/documentation/GDR3/Gaia_archive/chap_datamodel/sec_dm_photometry/"
                + "ssec_dm_epoch_photometry.html"
        )
        {
            Marks =
            [
                ["flux", "transit_id"],
                ["flux", "rejected_by_photometry"],
                ["flux", "rejected_by_variability"],
            ],
            Photometry = [new("flux")],
            Image = ImageKind.Direct,
            Names = new() { [ColumnRole.Id] = ["source_id"] },

            // The AB zero points of Riello et al. (2021, A&A 649, A3). Gaia's own magnitudes are Vega.
            ZeroPointsByBand = new()
            {
                ["G"] = 25.8010,
                ["BP"] = 25.3540,
                ["RP"] = 25.1040,
            },

            // Days from the start of 2010, JD 2455197.5.
            TimeOrigin = 55197,
            Flags = [new("rejected_by_photometry"), new("rejected_by_variability")],
        };

    /// <summary>A row for each transit, or arrays for each source, with columns for each band.</summary>
    public static SurveyConvention Wide { get; } =
        Long with
        {
            Marks =
            [
                ["g_transit_flux"],
                ["bp_flux", "bp_obs_time"],
                ["rp_flux", "rp_obs_time"],
            ],
            BandColumns =
            [
                Band("G", "g_transit_flux", "g_transit_time"),
                Band("BP", "bp_flux", "bp_obs_time"),
                Band("RP", "rp_flux", "rp_obs_time"),
            ],
        };

    private static SurveyConvention Band(string band, string flux, string time) =>
        Long with
        {
            OwnBand = band,
            Photometry = [new(flux)],
            Names = new(Long.Names) { [ColumnRole.Time] = [time] },
            Flags =
            [
                new("rejected_by_photometry"),
                new($"photometry_flag_{band}_reject"),
                new($"variability_flag_{band}_reject"),
            ],
        };
}

namespace UncleVal.Conventions.Surveys;

/// <summary>Gaia's epoch photometry, in electrons a second.</summary>
internal static class Gaia
{
    /// <summary>A row for each transit and band, or a row or arrays with the bands side by side.</summary>
    public static SurveyConvention EpochPhotometry { get; } =
        new(
            "Gaia",
            "epoch photometry",
            "https://gea.esac.esa.int/archive/documentation/GDR3/Gaia_archive/chap_datamodel/sec_dm_photometry/"
                + "ssec_dm_epoch_photometry.html"
        )
        {
            Marks =
            [
                "flux + transit_id",
                "flux + rejected_by_photometry",
                "flux + rejected_by_variability",
                "g_transit_flux",
                "g_flux + g_obs_time",
                "bp_flux + bp_obs_time",
                "rp_flux + rp_obs_time",
            ],
            Photometry = [new("flux"), new("transit_flux")],
            Image = ImageKind.Direct,
            Names = new() { [ColumnRole.Id] = ["source_id"], [ColumnRole.Time] = ["transit_time", "obs_time"] },
            BandCodes = new() { ["g"] = "G" },

            // The AB zero points of Riello et al. (2021, A&A 649, A3). Gaia's own magnitudes are Vega.
            ZeroPointsByBand = new()
            {
                ["G"] = 25.8010,
                ["BP"] = 25.3540,
                ["RP"] = 25.1040,
            },

            // Days from the start of 2010, JD 2455197.5.
            TimeOrigin = 55197,
            HasCorrectedTimes = true,
            Flags =
            [
                new("rejected_by_photometry"),
                new("rejected_by_variability"),
                new("photometry_flag_reject"),
                new("variability_flag_reject"),
            ],
        };
}

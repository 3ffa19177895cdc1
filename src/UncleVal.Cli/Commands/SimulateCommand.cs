using System.CommandLine;
using Microsoft.ML;
using UncleVal.Cli.Output;

namespace UncleVal.Cli.Commands;

/// <summary><c>uncleval simulate</c>.</summary>
internal static class SimulateCommand
{
    public static Command Create()
    {
        var defaults = new SimulationOptions();
        var output = new Option<string>("--out")
        {
            Description = "A new or empty folder.",
            HelpName = "DIR",
            Required = true,
        };
        Option<long> objects = Number("--objects", "The number of objects.", defaults.Objects);
        Option<int> epochs = Number(
            "--epochs",
            "The measurements of each object in each of the six bands.",
            defaults.Epochs
        );
        Option<int> seed = Number("--seed", "The random seed.", 0);
        Option<double> miscalibration = Number(
            "--miscalibration",
            "The power of the true u: 1 is like DP1, 0 makes the errors right, below 0 too large.",
            defaults.Miscalibration
        );
        Option<double> outliers = Number(
            "--outliers",
            "The share of measurements with eight times the noise.",
            defaults.OutlierFraction
        );
        Option<double> variables = Number("--variables", "The share of objects that vary.", defaults.VariableFraction);
        Option<double> flagged = Number(
            "--flagged",
            "The share of measurements that are spoilt and flagged.",
            defaults.FlaggedFraction
        );
        Option<double> systematics = Number(
            "--systematics",
            "The strength of the errors that a visit's stars share, and of blends: 0 for none, 1 is realistic.",
            defaults.Systematics
        );
        Option<double> ownNoise = Number(
            "--own-noise",
            "The spread of ln(an object's own noise): 0.35 is realistic.",
            defaults.OwnNoise
        );
        Option<double> slowNoise = Number(
            "--slow-noise",
            "The strength of the noise that lasts a night or a season: 1 is realistic.",
            defaults.SlowNoise
        );
        Option<int> perNight = Number("--per-night", "The epochs in one night.", defaults.EpochsPerNight);
        Option<int> daysApart = Number(
            "--days-apart",
            "The days from one night to the next.",
            defaults.DaysBetweenNights
        );
        var flat = new Option<bool>("--flat")
        {
            Description = "Write a flat table in shuffled order instead of a HATS collection.",
        };
        var overwrite = new Option<bool>("--overwrite")
        {
            Description = "Replace an earlier simulation in the same folder.",
        };

        var command = new Command("simulate", "Write a simulated survey whose true errors are known.")
        {
            output,
            objects,
            epochs,
            seed,
            miscalibration,
            outliers,
            variables,
            flagged,
            systematics,
            ownNoise,
            slowNoise,
            perNight,
            daysApart,
            flat,
            overwrite,
        };
        command.SetAction(parsed =>
        {
            var options = new SimulationOptions
            {
                Objects = parsed.GetValue(objects),
                Epochs = parsed.GetValue(epochs),
                Seed = parsed.GetValue(seed),
                Miscalibration = parsed.GetValue(miscalibration),
                OutlierFraction = parsed.GetValue(outliers),
                VariableFraction = parsed.GetValue(variables),
                FlaggedFraction = parsed.GetValue(flagged),
                Systematics = parsed.GetValue(systematics),
                OwnNoise = parsed.GetValue(ownNoise),
                SlowNoise = parsed.GetValue(slowNoise),
                EpochsPerNight = parsed.GetValue(perNight),
                DaysBetweenNights = parsed.GetValue(daysApart),
                Layout = parsed.GetValue(flat) ? SurveyLayout.Flat : SurveyLayout.Hats,
                Overwrite = parsed.GetValue(overwrite),
            };
            string directory = parsed.GetRequiredValue(output);
            using var terminal = new Terminal(parsed);
            terminal.CreateContext().Data.SimulateSurvey(directory, options, terminal, terminal.Cancellation);
            terminal.Print(
                $"Wrote {options.Objects:N0} objects with {options.Epochs:N0} epochs in each of six bands to "
                    + $"'{directory}'."
            );
        });
        return command;
    }

    private static Option<T> Number<T>(string name, string description, T byDefault) =>
        new(name)
        {
            Description = description,
            HelpName = "N",
            DefaultValueFactory = _ => byDefault,
        };
}

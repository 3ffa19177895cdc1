using System.CommandLine;
using Microsoft.ML;
using UncleVal.Cli.Output;

namespace UncleVal.Cli.Commands;

/// <summary><c>uncleval fetch</c>.</summary>
internal static class FetchCommand
{
    public static Command Create()
    {
        var defaults = new TapOptions();
        var service = new Option<string>("--service")
        {
            Description = "The address of a TAP service.",
            HelpName = "URL",
            Required = true,
        };
        var cone = new Option<double[]>("--cone")
        {
            Description =
                "Fetch Rubin's light curves within ARCSEC of a position in degrees, with their objects and visits.",
            HelpName = "RA DEC ARCSEC",
            Arity = new ArgumentArity(3, 3),
            AllowMultipleArgumentsPerToken = true,
        };
        var query = new Option<string>("--query")
        {
            Description = "Fetch the result of your own query.",
            HelpName = "ADQL",
        };
        var output = new Option<string>("--out")
        {
            Description = "A new folder for a cone; a .parquet or .csv file for a query.",
            HelpName = "PATH",
            Required = true,
        };
        var tokenFile = new Option<string>("--token-file")
        {
            Description = "A file that holds the token.",
            HelpName = "FILE",
        };
        var tokenVariable = new Option<string>("--token-env")
        {
            Description = "The environment variable that holds the token, if not UNCLEVAL_TAP_TOKEN.",
            HelpName = "NAME",
        };
        var dia = new Option<bool>("--dia")
        {
            Description = "For a cone, fetch DiaObjects and their forced photometry.",
        };
        var schema = new Option<string>("--schema")
        {
            Description = "For a cone, the data release, such as dp1 or dp2.",
            HelpName = "NAME",
            DefaultValueFactory = _ => defaults.Schema,
        };
        var maxRows = new Option<int>("--max-rows")
        {
            Description = "The row limit of one query. A cone is split to stay below it.",
            HelpName = "N",
            DefaultValueFactory = _ => defaults.MaxRows,
        };
        var overwrite = new Option<bool>("--overwrite") { Description = "Replace an earlier fetch." };

        var command = new Command("fetch", "Download light curves from a TAP service.")
        {
            service,
            cone,
            query,
            output,
            tokenFile,
            tokenVariable,
            dia,
            schema,
            maxRows,
            overwrite,
        };
        command.Validators.Add(parsed =>
        {
            if (parsed.GetResult(cone) is null == parsed.GetResult(query) is null)
                parsed.AddError("Give either --cone RA DEC ARCSEC or --query ADQL.");
        });
        command.SetAction(parsed =>
        {
            var options = new TapOptions
            {
                TokenFile = parsed.GetValue(tokenFile),
                TokenVariable = parsed.GetValue(tokenVariable),
                DiaObjects = parsed.GetValue(dia),
                Schema = parsed.GetRequiredValue(schema),
                MaxRows = parsed.GetValue(maxRows),
                Overwrite = parsed.GetValue(overwrite),
            };
            string address = parsed.GetRequiredValue(service);
            string path = parsed.GetRequiredValue(output);
            using var terminal = new Terminal(parsed);
            DataOperationsCatalog data = terminal.CreateContext().Data;
            CancellationToken cancellation = terminal.Cancellation;
            if (parsed.GetValue(cone) is [double ra, double dec, double radius])
            {
                long count = data.FetchLightCurves(address, ra, dec, radius, path, options, terminal, cancellation);
                terminal.Print($"Wrote {count:N0} measurements to '{path}'.");
            }
            else
            {
                long count = data.FetchQuery(
                    address,
                    parsed.GetRequiredValue(query),
                    path,
                    options,
                    terminal,
                    cancellation
                );
                terminal.Print($"Wrote {count:N0} rows to '{path}'.");
            }
        });
        return command;
    }
}

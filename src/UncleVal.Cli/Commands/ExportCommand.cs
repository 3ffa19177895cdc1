using System.CommandLine;
using Microsoft.ML;
using UncleVal.Cli.Arguments;
using UncleVal.Cli.Output;

namespace UncleVal.Cli.Commands;

/// <summary><c>uncleval export</c>.</summary>
internal static class ExportCommand
{
    public static Command Create()
    {
        var input = new Argument<string>("MODEL") { Description = "A model zip that 'uncleval train' wrote." };
        var output = new Option<string>("--out")
        {
            Description = "The file to write.",
            HelpName = "MODEL.onnx",
            Required = true,
        };
        var overwrite = new Option<bool>("--overwrite") { Description = "Replace an existing file." };

        var command = new Command("export", "Write a model as ONNX.") { input, output, overwrite };
        command.SetAction(parsed =>
        {
            string from = parsed.GetRequiredValue(input);
            string to = parsed.GetRequiredValue(output);
            using var terminal = new Terminal(parsed);
            MLContext ml = terminal.CreateContext();
            var model = ModelFile.Load(ml, from);
            ml.Model.ExportOnnx(model.Trained(from), to, parsed.GetValue(overwrite));
            if (model.HasOtherStages)
            {
                terminal.Warn(
                    $"Only the calibration stage of '{from}' is exported. "
                        + "Any input that another stage computes must be supplied to it."
                );
            }
            terminal.Print($"Wrote '{to}'.");
        });
        return command;
    }
}

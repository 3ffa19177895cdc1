using System.CommandLine;

namespace UncleVal.Cli.Commands;

/// <summary><c>uncleval export</c>.</summary>
internal static class ExportCommand
{
    public static Command Create() => new("export", "Write a model as ONNX.");
}

using System.CommandLine;
using UncleVal.Cli.Text;

namespace UncleVal.Cli.Output;

/// <summary>How a command that threw an exception ends: its exit code, and what the user is told.</summary>
internal sealed record Failure(int ExitCode, string Message)
{
    public const int BadData = 1;
    public const int BadUsage = 2;

    /// <summary>EX_SOFTWARE of sysexits.h.</summary>
    public const int Bug = 70;

    /// <summary>128 plus SIGINT, as shells report it.</summary>
    public const int Interrupted = 130;

    /// <summary>The options with which a command holds less at once.</summary>
    private static readonly string[] MemoryOptions = ["--cone", "--bands", "--max-measurements", "--threads"];

    /// <summary>How C++, libtorch, Arrow and the C library word a failed allocation.</summary>
    private static readonly string[] NativeOutOfMemory =
    [
        "bad_alloc",
        "can't allocate memory",
        "out of memory",
        "cannot allocate memory",
    ];

    public static Failure Of(Exception exception, Command? command = null)
    {
        if (IsOutOfMemory(exception))
            return new Failure(BadData, OutOfMemory(command));
        if (Cause<UncleValException>(exception) is { } badData)
            return new Failure(BadData, OptionNames.ToFlags(badData.Message));
        if (Cause<OperationCanceledException>(exception) is not null)
            return new Failure(Interrupted, "Interrupted.");
        if (Cause<ArgumentException>(exception) is { } argument && IsRefusedOption(argument))
            return new Failure(BadUsage, OptionNames.ToFlags(WithoutParameter(argument)));
        if (Cause<IOException>(exception) is { } io)
            return new Failure(BadData, io.Message);
        if (Cause<UnauthorizedAccessException>(exception) is { } denied)
            return new Failure(BadData, denied.Message);
        return new Failure(Bug, "This is a bug in UncleVal. Please report it with the command and the lines below.");
    }

    /// <summary>
    /// The first exception of a type in the chain: ML.NET and the thread pool wrap what is thrown inside them.
    /// </summary>
    public static T? Cause<T>(Exception? exception)
        where T : Exception => exception is null ? null : exception as T ?? Cause<T>(exception.InnerException);

    private static string OutOfMemory(Command? command)
    {
        string[] ways = [.. MemoryOptions.Intersect(command?.Options.Select(option => option.Name) ?? [])];
        string orLess = ways.Length == 0 ? "" : $", or hold less at once ({string.Join(", ", ways)})";
        return $"Out of memory. Allow the job more{orLess}.";
    }

    /// <summary>Looks beneath any wrapper, since a reader may take a failed allocation for a damaged file.</summary>
    private static bool IsOutOfMemory(Exception exception)
    {
        if (exception is OutOfMemoryException)
            return true;
        if (exception is AggregateException several)
            return several.InnerExceptions.Any(IsOutOfMemory);
        if (exception.InnerException is { } inner)
            return IsOutOfMemory(inner);

        // The messages of these quote the user's own text.
        if (exception is UncleValException or ArgumentException or FileNotFoundException)
            return false;
        return NativeOutOfMemory.Any(words => exception.Message.Contains(words, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>
    /// UncleVal's own code throws a plain <see cref="ArgumentException"/> only to refuse an option. One of a derived
    /// type, or one that .NET or another library throws, means that our code made a wrong call.
    /// </summary>
    private static bool IsRefusedOption(ArgumentException exception)
    {
        string? thrower = exception.TargetSite?.Module.Assembly.GetName().Name;
        return exception.GetType() == typeof(ArgumentException) && thrower?.Split('.')[0] == nameof(UncleVal);
    }

    private static string WithoutParameter(ArgumentException exception) =>
        exception.Message.Replace($" (Parameter '{exception.ParamName}')", "", StringComparison.Ordinal);
}

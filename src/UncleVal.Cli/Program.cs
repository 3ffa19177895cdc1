using UncleVal.Cli;

StartupProfile? profile = args is ["score", ..] ? StartupProfile.Start(args[0]) : null;

// What fails on a thread of its own, as a library's worker may when memory runs out, never reaches the runner.
AppDomain.CurrentDomain.UnhandledException += (_, e) =>
    Environment.Exit(Runner.Report((Exception)e.ExceptionObject, Console.Error));

int exitCode = Runner.Run(args, Console.Out, Console.Error);
profile?.Finish(succeeded: exitCode == 0);
return exitCode;

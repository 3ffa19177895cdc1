using System.Runtime;

namespace UncleVal.Cli;

/// <summary>
/// Generic code cannot all be compiled ahead of time. This has the runtime note what a run compiles, so that the next
/// one can compile it on a second core while the first reads the model. Without a usable cache folder it does nothing.
/// </summary>
internal sealed class StartupProfile
{
    private readonly string shared;
    private readonly string own;

    private StartupProfile(string shared)
    {
        this.shared = shared;
        own = $"{shared}.{Random.Shared.NextInt64():x}";
    }

    public static StartupProfile? Start(string command)
    {
        string? cache = Environment.GetEnvironmentVariable("XDG_CACHE_HOME");
        if (string.IsNullOrEmpty(cache))
            cache = Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache");
        if (Environment.ProcessorCount == 1 || !Path.IsPathFullyQualified(cache))
            return null;

        // The runtime reads a profile at the start and overwrites it in place at the end, so each process needs its own
        // name for it.
        string folder = Path.Join(cache, "uncleval-startup");
        var profile = new StartupProfile(Path.Join(folder, command));
        IfPossible(() =>
        {
            Directory.CreateDirectory(folder);
            if (File.Exists(profile.shared))
                File.Copy(profile.shared, profile.own);
            ProfileOptimization.SetProfileRoot(folder);
            ProfileOptimization.StartProfile(Path.GetFileName(profile.own));
        });
        IfPossible(() => File.Delete(profile.own));
        return profile;
    }

    /// <summary>
    /// Stops recording, and keeps the record if the command succeeded. A failed one saw only part of the code.
    /// </summary>
    public void Finish(bool succeeded)
    {
        ProfileOptimization.StartProfile(null);
        if (succeeded)
            IfPossible(() => File.Move(own, shared, overwrite: true));
        IfPossible(() => File.Delete(own));
    }

    private static void IfPossible(Action work)
    {
        try
        {
            work();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // The run is then only slower.
        }
    }
}

namespace UncleVal.Storage;

/// <summary>Picks the storage that a path or address names.</summary>
internal static class Storages
{
    public static IStorage For(string path) => LocalStorage.Instance;
}

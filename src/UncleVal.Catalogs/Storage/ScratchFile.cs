namespace UncleVal.Storage;

/// <summary>
/// A temporary file without a name, so that it goes when it is closed or the process ends, however that happens.
/// </summary>
internal static class ScratchFile
{
    public static FileStream Create()
    {
        string path = Path.GetTempFileName();
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);
        File.Delete(path);
        return file;
    }
}

namespace UncleVal.Storage.Remote;

/// <summary>
/// What differs between a web server and an object store: how a file is asked for, and how folders are listed.
/// </summary>
internal interface IRemoteFolders
{
    WebCall Get(string path);

    /// <summary>
    /// The paths of all files below a folder, which is given without a final '/'. None when it cannot be listed.
    /// </summary>
    IEnumerable<string> List(string folder, WebSession session);
}

namespace UncleVal.Remote;

/// <summary>
/// What differs between a web server and an object store: how paths become addresses, and how folders are listed.
/// </summary>
internal interface IRemoteFolders
{
    Uri AddressOf(string path);

    /// <summary>
    /// The paths of all files below a folder, which is given without a final '/'. None when it cannot be listed.
    /// </summary>
    IEnumerable<string> List(string folder, WebSession session);
}

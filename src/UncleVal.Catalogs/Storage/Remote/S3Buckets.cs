using System.Net;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace UncleVal.Storage.Remote;

/// <summary>Public buckets, read by S3's protocol without signing. Google Cloud Storage speaks it too.</summary>
/// <param name="rootOf">The address of a bucket, given its name and its region if that is known.</param>
/// <param name="region">The region to try first, or null.</param>
internal sealed partial class S3Buckets(Func<string, string?, string> rootOf, string? region) : IRemoteFolders
{
    /// <summary>For s3://, with the variables that Amazon's own tools take.</summary>
    public static S3Buckets FromEnvironment()
    {
        if ((Variable("AWS_ENDPOINT_URL_S3") ?? Variable("AWS_ENDPOINT_URL")) is { } endpoint)
            return At(endpoint);
        return new S3Buckets(AmazonRoot, Variable("AWS_REGION") ?? Variable("AWS_DEFAULT_REGION"));
    }

    /// <summary>For gs://, with the variable that Google's own libraries take, which may lack a scheme.</summary>
    public static S3Buckets OfGoogle()
    {
        string endpoint = Variable("STORAGE_EMULATOR_HOST") ?? "https://storage.googleapis.com";
        return At(endpoint.Contains("://", StringComparison.Ordinal) ? endpoint : "http://" + endpoint);
    }

    /// <summary>A store that has its buckets as the folders of one address.</summary>
    public static S3Buckets At(string endpoint) => new((bucket, _) => $"{endpoint.TrimEnd('/')}/{bucket}", null);

    public WebCall Get(string path) => Get(path, query: "");

    public IEnumerable<string> List(string folder, WebSession session)
    {
        (string bucket, string key) = Split(folder);
        string prefix = key.Length == 0 ? "" : key + "/";
        string query = $"?list-type=2&prefix={Uri.EscapeDataString(prefix)}";
        var seen = new HashSet<string>();
        for (string? page = ""; page is not null && seen.Add(page); )
        {
            XElement? listing = session.Send(
                Get($"s3://{bucket}", query + page),
                reply => reply.Status == HttpStatusCode.OK ? XmlReplies.Parse(reply.ReadText()) : null,
                CancellationToken.None
            );
            if (listing is not { Name.LocalName: "ListBucketResult" })
            {
                if (page.Length > 0)
                    throw new UncleValException($"The listing of '{folder}' broke off. Try again.");
                yield break;
            }
            foreach (XElement entry in listing.Named("Key"))
            {
                if (
                    entry.Value.StartsWith(prefix, StringComparison.Ordinal)
                    && !entry.Value.EndsWith('/')
                    && !entry.Value.Split('/').Contains("..")
                )
                {
                    yield return $"{folder}/{entry.Value[prefix.Length..]}";
                }
            }
            page = listing.Named("NextContinuationToken").FirstOrDefault() is { } next
                ? "&continuation-token=" + Uri.EscapeDataString(next.Value)
                : null;
        }
    }

    private static string AmazonRoot(string bucket, string? region)
    {
        if (region is not null && !RegionName().IsMatch(region))
            throw new UncleValException($"'{region}' is not a region, as us-west-2 is. Check AWS_REGION.");
        string host = region switch
        {
            null => "s3.amazonaws.com",
            ['c', 'n', '-', ..] => $"s3.{region}.amazonaws.com.cn",
            _ => $"s3.{region}.amazonaws.com",
        };

        // Amazon's certificate does not cover a host name made of a bucket with dots.
        return bucket.Contains('.') ? $"https://{host}/{bucket}" : $"https://{bucket}.{host}";
    }

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is [_, ..] value ? value : null;

    private static (string Bucket, string Key) Split(string path)
    {
        Match match = Address().Match(path);
        return match.Success
            ? (match.Groups[1].Value, match.Groups[2].Value)
            : throw new UncleValException(
                $"'{path}' does not name a bucket. Write it as {path.Split(':')[0]}://bucket/key."
            );
    }

    [GeneratedRegex(
        @"^\w+://([a-z0-9][a-z0-9._-]*)(?:/(.*))?\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Address();

    [GeneratedRegex(@"^[a-z0-9-]+\z")]
    private static partial Regex RegionName();

    private WebCall Get(string path, string query) =>
        new(HttpMethod.Get, AddressOf(path, query))
        {
            Relocate = reply => LearnRegion(reply) ? AddressOf(path, query) : null,
        };

    private Uri AddressOf(string path, string query)
    {
        (string bucket, string key) = Split(path);
        string root = rootOf(bucket, region);
        string escapedKey = string.Join('/', key.Split('/').Select(Uri.EscapeDataString));
        bool isValid = Uri.TryCreate($"{root}/{escapedKey}{query}", UriKind.Absolute, out Uri? address);
        return isValid && address is { Scheme: "http" or "https" }
            ? address
            : throw new UncleValException(
                $"'{root}' is not a web address. Check AWS_ENDPOINT_URL, or for gs:// STORAGE_EMULATOR_HOST."
            );
    }

    /// <summary>
    /// Asked in the wrong region, Amazon answers 301 or 400 with no address to go to, but names the right region.
    /// </summary>
    private bool LearnRegion(WebReply reply)
    {
        if (reply.Status is not (HttpStatusCode.MovedPermanently or HttpStatusCode.BadRequest))
            return false;
        reply.Response.Headers.TryGetValues("x-amz-bucket-region", out IEnumerable<string>? values);
        if (values?.FirstOrDefault() is not { } named || !RegionName().IsMatch(named))
            return false;
        region = named;
        return true;
    }
}

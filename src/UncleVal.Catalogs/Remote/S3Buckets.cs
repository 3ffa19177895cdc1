using System.Net;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace UncleVal.Remote;

/// <summary>Public S3 buckets, read without signing.</summary>
/// <param name="endpoint">The address of a store other than Amazon's, or null.</param>
/// <param name="region">Amazon's region, or null. Only a bucket with a dot in its name needs it.</param>
internal sealed partial class S3Buckets(string? endpoint, string? region) : IRemoteFolders
{
    /// <summary>Takes the variables that Amazon's own tools do.</summary>
    public static S3Buckets FromEnvironment() =>
        new(
            Variable("AWS_ENDPOINT_URL_S3") ?? Variable("AWS_ENDPOINT_URL"),
            Variable("AWS_REGION") ?? Variable("AWS_DEFAULT_REGION")
        );

    public Uri AddressOf(string path)
    {
        (string bucket, string key) = Split(path);

        // Amazon's certificate does not cover a host name made of a bucket with dots.
        string root =
            endpoint is not null ? $"{endpoint.TrimEnd('/')}/{bucket}"
            : !bucket.Contains('.') ? $"https://{bucket}.s3.amazonaws.com"
            : $"https://s3.{region ?? "us-east-1"}.amazonaws.com/{bucket}";
        return
            Uri.TryCreate(
                $"{root}/{string.Join('/', key.Split('/').Select(Uri.EscapeDataString))}",
                UriKind.Absolute,
                out Uri? address
            ) && address.Scheme is "http" or "https"
            ? address
            : throw new UncleValException($"'{root}' is not a web address. Check AWS_ENDPOINT_URL and AWS_REGION.");
    }

    public IEnumerable<string> List(string folder, WebSession session)
    {
        (string bucket, string key) = Split(folder);
        string prefix = key.Length == 0 ? "" : key + "/",
            query = $"?list-type=2&prefix={Uri.EscapeDataString(prefix)}";
        var seen = new HashSet<string>();
        for (string? page = ""; page is not null && seen.Add(page); )
        {
            var call = new WebCall(HttpMethod.Get, new Uri(AddressOf($"s3://{bucket}"), query + page));
            XElement? listing = session.Send(
                call,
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

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is [_, ..] value ? value : null;

    private static (string Bucket, string Key) Split(string path) =>
        Address().Match(path) is { Success: true } match
            ? (match.Groups[1].Value, match.Groups[2].Value)
            : throw new UncleValException($"'{path}' does not name a bucket. Write it as s3://bucket/key.");

    [GeneratedRegex(
        @"^s3://([a-z0-9][a-z0-9._-]*)(?:/(.*))?\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Address();
}

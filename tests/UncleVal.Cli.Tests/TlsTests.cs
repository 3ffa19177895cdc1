using System.Diagnostics;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace UncleVal.Cli.Tests;

/// <summary>
/// A catalog on nginx with a certificate of its own. Trust is read once in a process, so the tool is run.
/// </summary>
[Platform("Linux", Reason = "Only there does .NET take its trusted certificates from SSL_CERT_FILE.")]
public class TlsTests
{
    [Test]
    public void AServerWhoseCertificateIsTrustedIsRead() =>
        Assert.That(Inspect(IPAddress.Loopback, isTrusted: true).Succeeded().Output, Does.Contain("\"objects\": 1"));

    [TestCase("127.0.0.1", false, "UntrustedRoot")]
    [TestCase("127.0.0.2", true, "NameMismatch")]
    public void AnyOtherCertificateIsRefusedWithTheRemedy(string certified, bool isTrusted, string cause)
    {
        Command run = Inspect(IPAddress.Parse(certified), isTrusted);
        Assert.That(run.Error, Does.Contain(cause).And.Contain("SSL_CERT_FILE"));
        Assert.That(run.ExitCode, Is.EqualTo(1));
    }

    private static Command Inspect(IPAddress certified, bool isTrusted)
    {
        using var folder = new TempFolder();
        WriteCertificate(certified, folder["public.pem"], folder["server.pem"]);
        File.WriteAllText(folder["curves.csv"], "id,band,flux,fluxErr\n1,g,5,1\n1,g,6,1\n");
        using var nginx = new Nginx(folder.Path, folder["server.pem"]);

        string[] arguments = [Repository.Program("UncleVal.Cli"), "inspect", nginx.SecureAddress + "/curves.csv"];
        var start = new ProcessStartInfo("dotnet", [.. arguments, "--json"]);
        if (isTrusted)
            start.Environment["SSL_CERT_FILE"] = folder["public.pem"];
        return Command.Run(start);
    }

    private static void WriteCertificate(IPAddress address, string publicPath, string pathWithKey)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(address);
        var request = new CertificateRequest("CN=UncleVal test", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(names.Build());
        DateTimeOffset now = DateTimeOffset.UtcNow;
        using X509Certificate2 certificate = request.CreateSelfSigned(now.AddHours(-1), now.AddHours(1));
        File.WriteAllText(publicPath, certificate.ExportCertificatePem());
        File.WriteAllLines(pathWithKey, [certificate.ExportCertificatePem(), key.ExportPkcs8PrivateKeyPem()]);
    }
}

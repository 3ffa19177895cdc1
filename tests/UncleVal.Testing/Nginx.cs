using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace UncleVal.Testing;

/// <summary>
/// A real web server on loopback that serves one folder, with index pages. Below /whole/ it serves no ranges.
/// </summary>
public sealed class Nginx : IDisposable
{
    private readonly TempFolder state = new();
    private readonly Process process;

    /// <summary>Starts the server.</summary>
    /// <param name="root">The folder to serve.</param>
    /// <param name="certificate">A PEM file with a certificate and its key, to serve HTTPS as well.</param>
    public Nginx(string root, string? certificate = null)
    {
        string program = File.Exists("/usr/sbin/nginx") ? "/usr/sbin/nginx" : Needs.Program("nginx");
        IPEndPoint endpoint = FreeEndpoint();
        Address = $"http://{endpoint}";
        string tls = "";
        if (certificate is not null)
        {
            IPEndPoint secure = FreeEndpoint();
            SecureAddress = $"https://{secure}";
            tls = $"listen {secure} ssl; ssl_certificate \"{certificate}\"; ssl_certificate_key \"{certificate}\";";
        }
        File.WriteAllText(
            state["nginx.conf"],
            $$"""
            daemon off; master_process off; pid nginx.pid;
            events {}
            http {
                log_format sizes '$body_bytes_sent $uri';
                access_log access.log sizes;
                client_body_temp_path t; proxy_temp_path t; fastcgi_temp_path t; uwsgi_temp_path t; scgi_temp_path t;
                server {
                    listen {{endpoint}};
                    {{tls}}
                    root "{{root}}";
                    autoindex on;
                    location /whole/ { alias "{{root}}/"; max_ranges 0; }
                    location = /ready { access_log off; return 204; }
                }
            }
            """
        );
        process = Process.Start(program, ["-p", state.Path, "-c", state["nginx.conf"], "-e", state["error.log"]]);
        if (!SpinWait.SpinUntil(() => process.HasExited || Answers(), TimeSpan.FromMinutes(1)) || process.HasExited)
            throw new InvalidOperationException("nginx did not start: " + File.ReadAllText(state["error.log"]));
    }

    public string Address { get; }

    public string? SecureAddress { get; }

    /// <summary>The path and the bytes of each reply so far.</summary>
    public List<(string Path, long Bytes)> Served()
    {
        // nginx has one thread, so by the time it answers this it has logged all that came before.
        Answers();
        return
        [
            .. File.ReadLines(state["access.log"])
                .Select(line => line.Split(' ', 2))
                .Select(part => (part[1], long.Parse(part[0], CultureInfo.InvariantCulture))),
        ];
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
        state.Dispose();
    }

    private static IPEndPoint FreeEndpoint()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return (IPEndPoint)listener.LocalEndpoint;
    }

    private bool Answers()
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        try
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, Address + "/ready");
            using HttpResponseMessage response = client.Send(request);
            return response.StatusCode == HttpStatusCode.NoContent;
        }
        catch (HttpRequestException)
        {
            return false;
        }
    }
}

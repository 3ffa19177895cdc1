using System.Collections.Concurrent;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Web;

namespace UncleVal.Testing;

/// <summary>A request as a <see cref="LoopbackServer"/> received it.</summary>
public sealed record MockRequest(string Method, string Target, Dictionary<string, string> Headers, string Body)
{
    public string Path => Target.Split('?')[0];

    /// <summary>A parameter of the form or of the query.</summary>
    public string? this[string name] =>
        HttpUtility.ParseQueryString(Body.Length > 0 ? Body : Target[Path.Length..])[name];
}

/// <summary>What a <see cref="LoopbackServer"/> answers. Status 0 closes the connection without a word.</summary>
public sealed record MockReply(int Status, byte[] Body, params string[] Headers)
{
    public MockReply(int status, string body = "", params string[] headers)
        : this(status, Encoding.UTF8.GetBytes(body), headers) { }

    /// <summary>Whether the connection closes halfway through the body.</summary>
    public bool BreaksOff { get; init; }

    public bool StatesLength { get; init; } = true;
}

/// <summary>An HTTP server that can misbehave as no real one can be made to.</summary>
public sealed class LoopbackServer : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly Func<MockRequest, MockReply> answer;
    private readonly Thread thread;

    public LoopbackServer(Func<MockRequest, MockReply> answer)
    {
        this.answer = answer;
        listener.Start();
        Address = $"http://{listener.LocalEndpoint}";
        thread = new Thread(Serve) { IsBackground = true };
        thread.Start();
    }

    public string Address { get; }

    public ConcurrentQueue<MockRequest> Requests { get; } = [];

    public void Dispose()
    {
        listener.Dispose();
        thread.Join();
    }

    private static MockRequest Read(Stream stream)
    {
        using var reader = new StreamReader(stream, Encoding.Latin1, leaveOpen: true);
        string[] start = (reader.ReadLine() ?? throw new EndOfStreamException()).Split(' ');
        var headers = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        while (reader.ReadLine()?.Split(": ", 2) is [string name, string value])
            headers[name] = value;
        char[] body = new char[
            int.Parse(headers.GetValueOrDefault("Content-Length", "0"), CultureInfo.InvariantCulture)
        ];
        return new MockRequest(
            start[0],
            start[1],
            headers,
            body.Length == 0 ? "" : new string(body, 0, reader.ReadBlock(body))
        );
    }

    private void Serve()
    {
        while (true)
        {
            try
            {
                using TcpClient client = listener.AcceptTcpClient();
                MockRequest request = Read(client.GetStream());
                Requests.Enqueue(request);
                if (answer(request) is not { Status: > 0 } reply)
                    continue;
                string[] length = reply.StatesLength ? [$"Content-Length: {reply.Body.Length}"] : [];
                string head = string.Join(
                    "\r\n",
                    [$"HTTP/1.1 {reply.Status} ", "Connection: close", .. length, .. reply.Headers, "", ""]
                );
                client
                    .GetStream()
                    .Write([
                        .. Encoding.ASCII.GetBytes(head),
                        .. reply.Body.AsSpan(0, reply.Body.Length / (reply.BreaksOff ? 2 : 1)),
                    ]);
            }
            catch (IOException)
            {
                // The client has hung up.
            }
            catch (Exception e) when (e is SocketException or InvalidOperationException)
            {
                return;
            }
        }
    }
}
